using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>Joins whole seconds and their fraction, which ROS and POSIX clocks keep apart.</summary>
internal static partial class SplitSeconds
{
    public static void Join(RawTable table, ReadOptions options)
    {
        foreach (Column fraction in table.Columns.FindAll(column => FractionName().IsMatch(column.Key)))
        {
            Match name = FractionName().Match(fraction.Key);
            double perSecond = PerSecond(name.Groups["unit"].Value);
            Column? whole = table.Columns.Find(column => IsWholeName(column.Key, name.Groups["clock"].Value));
            if (whole is not null && CountsBelow(whole, double.PositiveInfinity) && CountsBelow(fraction, perSecond))
            {
                double Seconds(int row) => whole.Values[row] + fraction.Values[row] / perSecond;

                TimeParts.Join(table, [whole, fraction], Seconds, options);
            }
        }
    }

    private static double PerSecond(string unit) =>
        unit switch
        {
            "n" or "nano" => 1e9,
            "u" or "micro" => 1e6,
            _ => 1e3,
        };

    private static bool IsWholeName(string key, string clock) =>
        WholeName().Match(key) is { Success: true } name && name.Groups["clock"].Value == clock;

    private static bool CountsBelow(Column column, double limit) =>
        column.Kind == ColumnKind.Number
        && column.Values.All(value => double.IsNaN(value) || (double.IsInteger(value) && value >= 0 && value < limit));

    [GeneratedRegex(@"^(?<clock>(.*[ ._/])?)sec(ond)?s?$")]
    private static partial Regex WholeName();

    [GeneratedRegex(@"^(?<clock>(.*[ ._/])?)(?<unit>nano|n|micro|u|milli|m)sec(ond)?s?$")]
    private static partial Regex FractionName();
}
