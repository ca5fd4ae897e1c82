using System.Text.RegularExpressions;
using Finde.Core.Text;
using PureHDF;

namespace Finde.Core.Data.Files.Hdf5;

/// <summary>
/// A DataFrame that pandas stored in a group, in its fixed format or as a table. What it pickles is matched as text,
/// and never loaded.
/// </summary>
internal static partial class PandasFrame
{
    /// <summary>As a count of digits. A date's nanoseconds are beyond a double's precision.</summary>
    private const int Microseconds = 6;

    public static bool IsOne(IH5Object group) => Hdf5Dataset.Text(group, "pandas_type") is "frame" or "frame_table";

    /// <param name="open">Finds one of the group's datasets by its name.</param>
    public static List<Column> Read(IH5Group group, Func<string, Hdf5Dataset> open) =>
        group.LinkExists("table") ? OfTable(open("table")) : OfBlocks(group, open);

    /// <summary>Columns of one type share a block, and axis0 has their order.</summary>
    private static List<Column> OfBlocks(IH5Group group, Func<string, Hdf5Dataset> open)
    {
        if (!group.LinkExists("axis0") || !group.LinkExists("axis1"))
        {
            throw new NotSupportedException(
                "a frame has several levels of index or of columns. Save it after reset_index()."
            );
        }

        Hdf5Dataset index = open("axis1");
        string? indexName = Hdf5Dataset.Text(index.Dataset, "name") is { } name and not "N." ? name : null;
        Column? first = index.ToArray() is { Unread: null } numbers
            ? Typed(Column.Of(ColumnKind.Number, indexName, numbers.Values), Hdf5Dataset.Text(index.Dataset, "kind"))
            : null;
        List<Column> columns = [];
        for (int block = 0; group.LinkExists($"block{block}_items"); block++)
        {
            Hdf5Dataset stored = open($"block{block}_values");
            NumericArray values = stored.ToArray();
            foreach ((int i, string item) in open($"block{block}_items").ToWords().Index())
            {
                if (values.Unread is not null)
                {
                    // Text is pickled, so its words cannot be told apart.
                    columns.Add(Column.OfWords(item.Printable(), Enumerable.Repeat("text", index.Shape[0])));
                    continue;
                }

                IEnumerable<double> own = Enumerable
                    .Range(0, values.Shape[0])
                    .Select(row => values.Values[row * values.Strides[0] + i]);
                columns.Add(
                    Typed(
                        Column.Of(ColumnKind.Number, item.Printable(), own),
                        Hdf5Dataset.Text(stored.Dataset, "value_type")
                    )
                );
            }
        }

        string[] order = [.. open("axis0").ToWords().Select(word => word.Printable())];
        return [.. first is null ? [] : new[] { first }, .. columns.OrderBy(column => order.IndexOf(column.Name))];
    }

    private static List<Column> OfTable(Hdf5Dataset table)
    {
        List<Column> columns = [];
        foreach ((string field, Column[] own) in table.ToFields())
        {
            string kind = Hdf5Dataset.Text(table.Dataset, $"{field}_kind") ?? "";
            string[] names = PickledNames.Read(kind);
            foreach ((int i, Column column) in own.Index())
            {
                column.Name = field == "index" ? null : names.ElementAtOrDefault(i);
                columns.Add(Typed(column, field == "index" ? kind : Hdf5Dataset.Text(table.Dataset, $"{field}_dtype")));
            }
        }

        return columns;
    }

    /// <summary>Dates and spans are counts of nanoseconds, unless their type names another unit.</summary>
    private static Column Typed(Column column, string? type)
    {
        if (TimeType().Match(type ?? "") is { Success: true } match && column.Values.Count > 0)
        {
            double perSecond = match.Groups["unit"].Value switch
            {
                "s" => 1,
                "ms" => 1e3,
                "us" => 1e6,
                _ => 1e9,
            };
            double start = column.Values[0];
            column.Values.Transform(value => Math.Round((value - start) / perSecond, Microseconds));
            column.Kind = ColumnKind.DateTime;
        }

        return column;
    }

    [GeneratedRegex(@"^(datetime|timedelta)64(\[(?<unit>[a-z]+))?")]
    private static partial Regex TimeType();
}
