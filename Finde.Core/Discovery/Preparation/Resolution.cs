using System.Globalization;

namespace Finde.Core.Discovery.Preparation;

/// <summary>How finely a column was written: to so many digits, to so many decimals, or in single precision.</summary>
internal static class Resolution
{
    /// <summary>A solver's arithmetic leaves a few units in the last place of a double.</summary>
    private const double OfDouble = 2e-15;

    private const double OfSingle = 1.2e-7;

    /// <summary>For each value, the step between the numbers that could have been written in its place.</summary>
    public static double[] Steps(double[] values)
    {
        (int Digits, int Exponent)[] written = [.. values.Select(Written)];
        int digits = written.Max(value => value.Digits);
        int lastPlace = written.Where(value => value.Digits > 0).Min(value => value.Exponent - value.Digits + 1);
        double relative = values.All(value => (float)value == value) ? OfSingle : OfDouble;

        double Step(double value, (int Digits, int Exponent) form)
        {
            int place = value == 0 ? lastPlace : Math.Max(lastPlace, form.Exponent - digits + 1);
            return Math.Max(Math.Pow(10, Math.Min(place, form.Exponent)), relative * Math.Abs(value));
        }

        return [.. values.Zip(written, Step)];
    }

    /// <summary>The significant digits, of the 15 that a double is sure to keep, and the first one's power of ten.</summary>
    private static (int Digits, int Exponent) Written(double value)
    {
        string text = Math.Abs(value).ToString("E14", CultureInfo.InvariantCulture);
        int mark = text.IndexOf('E', StringComparison.Ordinal);
        int digits = value == 0 ? 0 : text.AsSpan(0, mark).TrimEnd('0').Length - 1;
        return (digits, int.Parse(text.AsSpan(mark + 1), CultureInfo.InvariantCulture));
    }
}
