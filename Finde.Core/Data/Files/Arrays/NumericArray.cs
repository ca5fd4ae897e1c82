using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Binary;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Arrays;

/// <summary>An array of numbers from a binary file.</summary>
/// <param name="Name">With its groups before it, separated by slashes.</param>
/// <param name="Strides">How far apart neighbours along each axis lie in <paramref name="Values"/>.</param>
internal sealed partial record NumericArray(string Name, int[] Shape, int[] Strides, double[] Values)
{
    /// <summary>Why it has no values here, which is an error unless it is metadata beside other arrays.</summary>
    public UnreadException? Unread { get; private init; }

    /// <summary>For a complex array, laid out as the <see cref="Values"/> are, which are then the real parts.</summary>
    public double[]? Imaginary { get; init; }

    /// <summary>Whether it holds dates or durations, as seconds.</summary>
    public bool IsClock { get; init; }

    /// <summary>Whether it merely came along with those that --array names. It is then never part of the state.</summary>
    public bool IsCompanion { get; init; }

    /// <summary>The name of each axis, which is empty where the file gives none.</summary>
    public string[] Dimensions { get; private init; } = [.. Shape.Select(_ => "")];

    public int[] Axes => [.. Enumerable.Range(0, Shape.Length)];

    /// <summary>Whether it is the coordinates of the dimension that is named after it.</summary>
    public bool IsScale => Dimensions is [[_, ..] own] && own == Leaf;

    public bool Rises => Values.Zip(Values.Skip(1)).All(pair => pair.First < pair.Second);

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

    public static NumericArray Skipped(string name, UnreadException why) => new(name, [], [], []) { Unread = why };

    /// <summary>
    /// A complex field u as u_re and u_im. A real field that went through a Fourier transform keeps imaginary parts of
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
            Dimensions = [.. axes.Select(axis => Dimensions[axis])],
        };

    /// <summary>Without its axes of length one.</summary>
    public NumericArray Squeezed() => WithAxes([.. Axes.Where(axis => Shape[axis] != 1)]);

    public NumericArray WithDimensions(string[] names) =>
        this with
        {
            Dimensions = [.. Axes.Select(axis => names.ElementAtOrDefault(axis) ?? "")],
        };

    /// <summary>Whether the file names this axis as one that counts runs.</summary>
    public bool CountsRuns(int axis) => RunsName().IsMatch(Dimensions[axis]);

    /// <summary>The axes that a vector could label: those of its dimension, or else those of its length.</summary>
    public int[] AxesAlong(NumericArray vector)
    {
        string name = vector.Dimensions.FirstOrDefault("");
        bool Fits(int axis) => Shape[axis] == vector.Values.Length && (name is "" || Dimensions[axis] is "");
        return name is not "" && Dimensions.Contains(name) ? [Dimensions.IndexOf(name)] : Array.FindAll(Axes, Fits);
    }

    /// <summary>The axes that could be the time. With no vector of times, one that is named so, or else any.</summary>
    public int[] TimeAxes(NumericArray? time) =>
        time is not null ? AxesAlong(time)
        : Array.FindIndex(Dimensions, TimeVector.IsName) is var named and >= 0 ? [named]
        : Array.FindAll(Axes, axis => !CountsRuns(axis));

    [GeneratedRegex(
        "^(n_?)?(run|series|traj|trajectory|trajectorie|trial|orbit|episode|sim|simulation|experiment|member|ens|ensemble|reali[sz]ation|replicate|batch|seed|case|ic|initial_condition)s?(_?(id|index|member))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RunsName();
}
