using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>An array of numbers from a binary file.</summary>
/// <param name="Name">With its groups before it, separated by slashes.</param>
/// <param name="Strides">How far apart neighbours along each axis lie in <paramref name="Values"/>.</param>
internal sealed record NumericArray(string Name, int[] Shape, int[] Strides, double[] Values)
{
    /// <summary>Why it has no values here, which is an error unless it is metadata beside other arrays.</summary>
    public InputException? Unread { get; private init; }

    /// <summary>For a complex array, laid out as the <see cref="Values"/> are, which are then the real parts.</summary>
    public double[]? Imaginary { get; init; }

    public string Leaf => Name[(Name.LastIndexOf('/') + 1)..];

    public string Group => Name[..Math.Max(0, Name.LastIndexOf('/'))];

    public string Description => $"{Name.Quoted()} is ({string.Join(", ", Shape)})";

    /// <param name="isColumnMajor">Whether the first axis varies fastest, as in Fortran and MATLAB.</param>
    public static NumericArray Of(string name, int[] shape, bool isColumnMajor, double[] values)
    {
        int[] FasterAxes(int axis) => isColumnMajor ? shape[..axis] : shape[(axis + 1)..];
        return new(
            name,
            shape,
            [.. shape.Select((_, axis) => FasterAxes(axis).Aggregate(1, (product, size) => product * size))],
            values
        );
    }

    public static NumericArray Skipped(string name, InputException reason) => new(name, [], [], []) { Unread = reason };

    /// <summary>
    /// A complex array u as u_re and u_im. A real field that went through a Fourier transform keeps imaginary parts of
    /// the size of its solver's error, which are left out.
    /// </summary>
    public NumericArray[] RealParts()
    {
        const double NegligibleShare = 1e-4;
        static double Size(double[] values) => values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

        if (Imaginary is not { } imaginary || Size(imaginary) <= NegligibleShare * Size(Values))
        {
            return [this with { Imaginary = null }];
        }

        string stem = Name is "" ? "u" : Name;
        NumericArray real = this with { Name = stem + "_re", Imaginary = null };
        return [real, real with { Name = stem + "_im", Values = imaginary }];
    }

    public NumericArray WithAxes(params int[] axes) =>
        this with
        {
            Shape = [.. axes.Select(axis => Shape[axis])],
            Strides = [.. axes.Select(axis => Strides[axis])],
        };

    /// <summary>Without its axes of length one.</summary>
    public NumericArray Squeezed() => WithAxes([.. Enumerable.Range(0, Shape.Length).Where(axis => Shape[axis] != 1)]);
}
