using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>
/// Notices a column whose values may be the bodies of one system or separate runs. The numbers cannot tell which, so
/// this names the flag for the reading that was not taken.
/// </summary>
internal static class MixedRows
{
    public static string AsRuns(RawTable table, Column labels) =>
        SeriesColumn.MayBeParameter(labels) || !labels.HoldsLabels()
            ? $"If it is a parameter of separate runs, give --parameters {table.FlagValue(labels)}."
            : $"If its values are separate runs, give --series {table.FlagValue(labels)}.";

    /// <summary>Rows of several bodies or runs are mixed, or else the clock is too coarse.</summary>
    public static string AdviceOnSameTimes(RawTable table, ColumnRoles roles)
    {
        bool Separates(Column labels) => roles.Timing.Order!.Steps(labels).All(step => step != 0);

        return Candidates(table, roles).FirstOrDefault(Separates) is { } found
            ? $"They differ in {found.Name!.Quoted()}. {AsBodies(table, found)} {AsRuns(table, found)}"
            : "If the time is too coarse, give --dt. If a column says which body or run a row is of, name it with "
                + "--by or --series.";
    }

    public static string? Warning(RawTable table, ColumnRoles roles)
    {
        if (roles.Series is null && Candidates(table, roles).FirstOrDefault(one => Zigzags(roles, one)) is { } turns)
        {
            string finding = $"The rows take turns by {turns.Name!.Quoted()}, and were read as they stand.";
            return $"{finding} {AsBodies(table, turns)} {AsRuns(table, turns)}";
        }

        return FollowedTogether(table, roles) is { } labels
            ? $"Each value of {labels.Name!.Quoted()} was read as a separate series. {AsBodies(table, labels)}"
            : null;
    }

    private static string AsBodies(RawTable table, Column labels) =>
        $"If its values are the parts of one system, give --by {table.FlagValue(labels)}.";

    private static IEnumerable<Column> Candidates(RawTable table, ColumnRoles roles) =>
        table
            .Columns.Except(roles.Inputs)
            .Where(column => table.Field is null && column != roles.Timing.Time && column != roles.Series?.Value)
            .Where(column => column.Repeats());

    /// <summary>
    /// The labels of series that share their times, and are mixed, or are particles, or are named in words.
    /// </summary>
    private static Column? FollowedTogether(RawTable table, ColumnRoles roles)
    {
        int again = Enumerable.Range(1, table.Rows - 1).FirstOrDefault(row => roles.Timing.Order?.Change(0, row) == 0);
        bool Differs(Column labels) => Math.Abs(labels.Change(0, again)) > 0;
        bool MayInteract(Column labels) => again == 1 || labels.Key.StartsWith("particle", StringComparison.Ordinal);

        IEnumerable<Column> suspects = roles.Series is var (series, _)
            ? table.Columns.Except(roles.Parameters).Where(column => column == series && MayInteract(column))
            : table.Columns.Where(column => column.Kind == ColumnKind.Text && column.Repeats());
        return suspects.FirstOrDefault(Differs);
    }

    /// <summary>
    /// Whether the labels take turns, and the state is nearer to the same label's last row than to the row before.
    /// </summary>
    private static bool Zigzags(ColumnRoles roles, Column labels)
    {
        bool Follows(Column column) =>
            column.Steps(labels).Sum(Math.Abs) is > 0 and var own && 2 * own < column.Steps().Sum(Math.Abs);

        return labels.Period() is not null && roles.State.Any(Follows);
    }
}
