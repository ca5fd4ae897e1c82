using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Data;

/// <summary>Numbers such as -999 and 99.99, which archives write in place of a missing value.</summary>
internal static partial class Placeholders
{
    /// <summary>
    /// One lies this many times the range of the other values beyond them. An epidemic that begins with 999 does not.
    /// </summary>
    private const double MinDistance = 3;

    /// <summary>Null if the values seem to have none.</summary>
    public static double? Find(IEnumerable<double> values)
    {
        double[] extremes = [values.Minimum(), values.Maximum()];
        return extremes.Where(IsAllNines).Where(nines => StandsApart(nines, values)).Cast<double?>().FirstOrDefault();
    }

    private static bool IsAllNines(double value) => Nines().IsMatch(value.ToString("G6", CultureInfo.InvariantCulture));

    private static bool StandsApart(double extreme, IEnumerable<double> values)
    {
        IEnumerable<double> others = values.Where(value => value != extreme);
        double least = others.Minimum();
        double greatest = others.Maximum();
        double distance = Math.Max(least - extreme, extreme - greatest);
        return greatest > least && distance > MinDistance * (greatest - least);
    }

    [GeneratedRegex(@"^-?99+(\.9+)?$")]
    private static partial Regex Nines();
}
