namespace Finde.Core.Data.Files;

/// <summary>Makes one time of the columns that hold its parts.</summary>
internal static class TimeParts
{
    /// <summary>
    /// Puts the whole time into each part's column, so that one is the time and none is state. A flag that gives a part
    /// a role of its own prevents it.
    /// </summary>
    /// <param name="seconds">Of a row.</param>
    public static void Join(RawTable table, List<Column> parts, Func<int, double> seconds, ReadOptions options)
    {
        string?[] flags = [options.Time, options.Series, options.By, options.State, options.Parameters, options.Inputs];
        IEnumerable<Column> flagged = flags.SelectMany(ColumnLookup.Items).SelectMany(table.Named);
        if (parts.Count < 2 || flagged.Any(parts.Contains))
        {
            return;
        }

        string name = string.Join('-', parts.Select(part => ColumnNames.WithoutUnit(part.Name!)));
        var time = Column.Of(ColumnKind.DateTime, name, Enumerable.Range(0, table.Rows).Select(seconds));
        if (!time.MovesOneWay())
        {
            return;
        }

        foreach (Column part in parts)
        {
            table.Columns[table.Columns.IndexOf(part)] = time.Renamed(name);
        }
    }
}
