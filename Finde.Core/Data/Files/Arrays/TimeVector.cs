using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Fields;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Arrays;

/// <summary>The array that holds the times of the others.</summary>
/// <param name="Doubt">What a user should know, where the evidence is thin.</param>
internal sealed partial record TimeVector(NumericArray Times, string? Doubt = null)
{
    /// <summary>How closely a vector's step must match a stated one, which may have been rounded to three digits.</summary>
    private const double StepTolerance = 1e-3;

    /// <summary>Fewer values than this often rise by chance.</summary>
    private const int MinLength = 4;

    /// <summary>A capital T may be a temperature. Simulink calls the time tout, and solve_ivp t_eval.</summary>
    public static bool IsName(string name) =>
        name != "T"
        && (
            TimeColumn.IsName(name)
            || name.ToLowerInvariant() is "tout" or "tt" or "tspan" or "t_eval" or "tgrid" or "t_grid"
        );

    /// <summary>Whether a name, or that of its group, is evidence for the time, though not enough alone.</summary>
    public static bool SuggestsTime(string name) => TimeLike().IsMatch(name);

    /// <summary>Whether the user, its name or its type says that it is a time.</summary>
    public static bool IsNamed(NumericArray array, ReadOptions options) =>
        array.Shape.Length == 1
        && (
            options.Time is { } named ? named == array.Name || named == array.Leaf : array.IsClock || IsName(array.Leaf)
        );

    /// <summary>The scalar dt.</summary>
    public static double? StatedStep(IEnumerable<NumericArray> arrays) =>
        arrays.FirstOrDefault(array => array is { Leaf: "dt", Values: [> 0] })?.Values[0];

    /// <summary>
    /// One that is named as a time, and best fits the largest array. Failing that, the one vector that only rises along
    /// an axis of that array, where no other axis could be the time.
    /// </summary>
    public static TimeVector? Find(List<NumericArray> arrays, ReadOptions options)
    {
        ILookup<bool, NumericArray> isNamed = arrays.ToLookup(array => IsNamed(array, options));
        NumericArray? largest = isNamed[false].Where(array => !array.IsCompanion).MaxBy(array => array.Values.Length);

        // MATLAB's tspan is often just the two ends, beside the times themselves.
        bool Fits(NumericArray vector) => vector.Shape is [>= MinLength] && largest?.AxesAlong(vector) is [_, ..];
        NumericArray? named = isNamed[true].MinBy(vector => (!Fits(vector), vector.Group != largest?.Group));
        if (largest is null || options.Time is not null || (named is not null && Fits(named)))
        {
            return named is null ? null : new(named);
        }

        double? dt = options.Dt ?? StatedStep(arrays);
        NumericArray[] rising = [.. arrays.Where(vector => Fits(vector) && CouldBeTime(vector, largest, arrays, dt))];
        var best = rising.Select(Evidence).DefaultIfEmpty().Max();
        bool isAlone = arrays.Count(array => array.Values.Length == largest.Values.Length) == 1;
        if (
            Array.FindAll(rising, vector => Evidence(vector) == best) is not [var found]
            || (found == largest && isAlone)
        )
        {
            return named is null ? null : new(named);
        }

        string doubt = $"The array {found.Name.Quoted()} only rises, and was taken for the time. --time names another.";
        return new(found, best is (true, true) ? null : doubt);
    }

    /// <summary>Once for each series, under a name that marks it as the table's time.</summary>
    public static Column ToColumn(NumericArray time, int series, ReadOptions options)
    {
        bool keepsName = time.Leaf == "T" ? Evidence(time).IsEven : TimeColumn.IsName(time.Leaf);
        string name = options.Time ?? (keepsName ? time.Leaf : "time");
        IEnumerable<double> values = Enumerable.Repeat(time.Values, series).SelectMany(own => own);
        return Column.Of(time.IsClock ? ColumnKind.DateTime : ColumnKind.Number, name.Printable(), values);
    }

    private static (bool ByName, bool IsEven) Evidence(NumericArray vector) =>
        (SuggestsTime(vector.Leaf), !double.IsNaN(FieldShape.SpacingOf(vector.Values)));

    /// <summary>Whether a vector rises, and is none of the other things that rise: coordinates, a counter or a state.</summary>
    private static bool CouldBeTime(NumericArray vector, NumericArray data, List<NumericArray> arrays, double? dt)
    {
        (bool byName, bool isEven) = Evidence(vector);
        double step = FieldShape.SpacingOf(vector.Values);
        bool isOtherAxis =
            FieldArrays.IsCoordinateName(vector.Leaf) || SpaceLike().IsMatch(vector.Leaf) || vector.CountsRuns(0);
        if (isOtherAxis || !vector.Rises)
        {
            return false;
        }

        if (dt is not null)
        {
            return isEven && (byName || Math.Abs(step / dt.Value - 1) < StepTolerance);
        }

        // Among plain vectors, a temperature T may rise too, but not from zero.
        if (data.Shape.Length == 1 && !isEven)
        {
            return byName && vector.Values[0] == 0;
        }

        int axis = data.AxesAlong(vector)[0];
        double[] firstLine =
        [
            .. Enumerable.Range(0, data.Shape[axis]).Select(i => data.Values[i * data.Strides[axis]]),
        ];
        bool hasOwnTime = !isEven && firstLine[^1] > firstLine[0] && !double.IsNaN(FieldShape.SpacingOf(firstLine));
        bool isCounter = step == 1 && double.IsInteger(vector.Values[0]);
        bool IsAccountedFor(int other) =>
            data.Shape[other] < Math.Min(FieldShape.MinGuessedPoints, data.Shape[axis])
            || data.CountsRuns(other)
            || arrays.Exists(array =>
                FieldArrays.IsCoordinate(array) && data.AxesAlong(array.Squeezed()).Contains(other)
            );

        return !hasOwnTime && (byName || (!isCounter && data.Axes.Except([axis]).All(IsAccountedFor)));
    }

    [GeneratedRegex("(^|/)t(?!h|emp|r[aiu]|est|arg|or|ot)[^/]*(/[0-9]+)?$|time", RegexOptions.IgnoreCase)]
    private static partial Regex TimeLike();

    [GeneratedRegex(
        "^(r|k|radius|lat|lon|latitude|longitude|depth|height|level|freq|frequency|wavelength)s?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SpaceLike();
}
