using static System.FormattableString;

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

        bool isUnnamed = table.Columns.TrueForAll(column => column.Name is null);
        Column[] state = isUnnamed
            ? [.. table.Columns]
            : [.. columns.Select(name => Find(table, name)).OfType<Column>().Distinct()];
        if (
            state.Length != columns.Count
            || table.Rows > MaxRows
            || state.Any(column => column.Kind != ColumnKind.Number)
        )
        {
            throw table.Error(
                Invariant($"it must have the columns {string.Join(", ", columns)}, and at most {MaxRows:N0} rows.")
            );
        }

        double[] Row(int row)
        {
            double[] values = [.. state.Select(column => column.Values[row])];
            return values.Any(double.IsNaN) ? throw table.Error("a value is missing.", row) : values;
        }

        return Enumerable.Range(0, table.Rows).Select(Row);
    }

    private static Column? Find(RawTable table, string name) =>
        table.Columns.Find(column => column.Name == name)
        ?? table.Columns.Find(column =>
            column.Name is not null && ColumnNames.WithoutUnit(column.Name) == ColumnNames.WithoutUnit(name)
        );
}
