using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Binary;
using Finde.Core.Data.Files.Hdf5.Storage;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Hdf5;

/// <summary>
/// A DataFrame that pandas stored in a group, in its fixed format or as a table. What it pickles is matched as text,
/// and never loaded.
/// </summary>
internal static partial class PandasFrame
{
    public static bool IsOne(Hdf5Object group) => group.Text("pandas_type") is "frame" or "frame_table";

    public static TableEntry Declare(string path, Hdf5Object group)
    {
        if (Find(group, "table") is { Type: RecordType row } table)
        {
            return new(path, table.Shape, row, () => [.. OfTable(table, row)]);
        }

        if ((Find(group, "axis0"), Find(group, "axis1")) is not ({ } names, { } index))
        {
            throw new UnreadException("has several levels of index or of columns", "Save it after reset_index().");
        }

        var numbers = new RepeatedType(new NumberType('f', sizeof(double)), names.Count + 1);
        return new(path, index.Shape, numbers, () => OfBlocks(group, Words(names), index));
    }

    private static Hdf5Dataset? Find(Hdf5Object group, string name) =>
        group.Links.GetValueOrDefault(name)?.Follow() is { } found ? new(found) : null;

    /// <summary>Columns of one type share a block.</summary>
    private static List<Column> OfBlocks(Hdf5Object group, string[] order, Hdf5Dataset index)
    {
        List<Column> columns = [];
        for (int block = 0; Find(group, $"block{block}_items") is { } items; block++)
        {
            string[] names = Words(items);
            Hdf5Dataset values = Find(group, $"block{block}_values")!;
            ElementType type = Typed(values.Type, values.Text("value_type"));

            // Text is pickled as a whole, so it has no element for each row.
            bool isPickled = type is UnreadType;
            ByteCursor.Require(
                isPickled || values.Count == index.Count * names.Length,
                "a frame's blocks differ in length."
            );
            var rows = new Elements(isPickled ? null : values.Bytes(), index.Count, names.Length * type.Size);
            columns.AddRange(
                names.SelectMany((name, i) => type.ToColumns(name, isPickled ? rows : rows.From(i * type.Size)))
            );
        }

        Column first = Typed(index.Type, index.Text("kind")).ToColumns("", index.Elements()).First();
        first.Name = index.Text("name") is var own and not ("" or "N.") ? own.Printable() : null;
        return [first, .. columns.OrderBy(column => (uint)order.IndexOf(column.Name))];
    }

    private static IEnumerable<Column> OfTable(Hdf5Dataset table, RecordType row)
    {
        Elements rows = table.Elements();
        foreach ((string field, int offset, ElementType stored) in row.Fields)
        {
            string kind = table.Text($"{field}_kind");
            string[] names = field == "index" ? [] : PickledNames.Read(kind);
            (ElementType element, int count) = stored is RepeatedType block
                ? (block.Element, block.Count)
                : (stored, 1);
            ElementType type =
                table.Text($"{field}_meta") == "category" && element is NumberType code
                    ? new LabelType(code, [])
                    : Typed(element, field == "index" ? kind : table.Text($"{field}_dtype"));
            for (int i = 0; i < count; i++)
            {
                foreach (
                    Column column in type.ToColumns(
                        names.ElementAtOrDefault(i) ?? "",
                        rows.From(offset + i * type.Size)
                    )
                )
                {
                    column.Name = i < names.Length ? column.Name : null;
                    yield return column;
                }
            }
        }
    }

    private static string[] Words(Hdf5Dataset names) =>
        names.Type switch
        {
            TextType text => [.. text.ReadAll(names.Elements()).Select(word => word.Printable())],
            NumberType number =>
            [
                .. number.ReadAll(names.Elements()).Select(label => FormattableString.Invariant($"{label}")),
            ],
            _ => throw new UnreadException("has pickled names for its columns", "Name them with plain text."),
        };

    /// <summary>Dates and spans are counts of nanoseconds, unless their type names another unit.</summary>
    private static ElementType Typed(ElementType stored, string name) =>
        stored is NumberType number && TimeType().Match(name) is { Success: true } match
            ? number with
            {
                Unit = TimeUnit.Named(match.Groups["unit"].Value) ?? TimeUnit.Nanosecond,
            }
            : stored;

    [GeneratedRegex(@"^(datetime|timedelta)64(\[(?<unit>[a-z]+))?")]
    private static partial Regex TimeType();
}
