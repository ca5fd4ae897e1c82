using Finde.Core.Text;

namespace Finde.Core.Data.Files.Reshaping;

/// <summary>Notices rows that belong to several bodies or sensors in turn, though no two share a time.</summary>
internal static class Turns
{
    /// <summary>Fewer rounds than this may repeat by chance.</summary>
    private const int MinRounds = 3;

    /// <summary>The number of rows after which a column's labels repeat, or null if they do not take turns.</summary>
    public static int? Period(Column labels)
    {
        NumberList values = labels.Values;
        int longest = Math.Min(values.Count / MinRounds, ReadLimits.MaxColumns);
        int period = Enumerable.Range(1, longest).FirstOrDefault(row => values[row] == values[0]);
        bool repeats =
            period > 1
            && Enumerable.Range(period, values.Count - period).All(row => values[row] == values[row - period]);
        return repeats ? period : null;
    }

    /// <summary>The labels matter if the state is nearer to the same label's last row than to the row before.</summary>
    public static void Warn(RawTable table, ColumnRoles roles)
    {
        bool Zigzags(Column labels) =>
            labels != roles.Series
            && labels.Name is not null
            && ColumnRoles.HoldsLabels(labels)
            && Period(labels) is { } period
            && roles.State.Any(column =>
                column != labels && Travel(column, period) is > 0 and var own && 2 * own < Travel(column, 1)
            );

        if (roles.Series is null && table.Columns.Find(Zigzags)?.Name is { } name)
        {
            string flag = ColumnRoles.AsFlagValue(name);
            table.Warnings.Add(
                $"The rows take turns by {name.Quoted()}, and were read as one series. If each turn is one state, "
                    + $"give --by {flag}; if they are separate runs, give --series {flag}."
            );
        }
    }

    private static double Travel(Column column, int lag)
    {
        int rows = Math.Min(column.Values.Count, TimeColumn.SampleRows);
        IEnumerable<double> changes = Enumerable
            .Range(lag, rows - lag)
            .Select(row => column.Values[row] - column.Values[row - lag]);
        return changes.Where(double.IsFinite).Sum(Math.Abs);
    }
}
