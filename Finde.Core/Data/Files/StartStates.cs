namespace Finde.Core.Data.Files;

/// <summary>A file of states to predict from, one in each row.</summary>
internal static class StartStates
{
    private const int MaxRows = 100_000;

    /// <summary>The columns are found by name, or else must be just these, in order.</summary>
    public static IEnumerable<double[]> Read(string file, IReadOnlyList<string> columns)
    {
        var limits = new ReadLimits();
        FileFormats.CountBytes(file, limits);
        RawTable table = FileFormats.Read(file, new ReadOptions(), limits)[0];
        Column[] named =
        [
            .. columns
                .Select(name =>
                    table.Columns.Find(column => column.Name == name)
                    ?? table.Columns.Find(column =>
                        column.Name is not null && ColumnNames.WithoutUnit(column.Name) == ColumnNames.WithoutUnit(name)
                    )
                )
                .OfType<Column>()
                .Distinct(),
        ];
        Column[] state =
            named.Length == columns.Count ? named
            : table.Columns.Count == columns.Count && table.Columns.TrueForAll(column => column.Name is null)
                ? [.. table.Columns]
            : [];
        if (
            state.Length == 0
            || table.Rows > MaxRows
            || Array.Exists(state, column => column.Kind != ColumnKind.Number)
        )
        {
            throw table.Error(
                FormattableString.Invariant(
                    $"it must have the columns {string.Join(", ", columns)}, and at most {MaxRows:N0} rows."
                )
            );
        }

        return Enumerable
            .Range(0, table.Rows)
            .Select(row =>
                state
                    .Select(column =>
                        double.IsNaN(column.Values[row])
                            ? throw table.Error("a value is missing.", row)
                            : column.Values[row]
                    )
                    .ToArray()
            );
    }
}
