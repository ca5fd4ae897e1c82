using Finde.Core.Data.Files.Arrays;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Binary;

/// <summary>A file of arrays or tables. Each format lists its entries, and this reads those that are wanted.</summary>
/// <param name="Format">In words.</param>
/// <param name="StoredBytes">Its size on the disk.</param>
internal sealed record ArrayFile(string Origin, string Format, long StoredBytes)
{
    public const string NumPy = "NumPy";
    public const string Matlab = "MATLAB";

    /// <summary>What its entries have to say as they are read.</summary>
    public List<string> Warnings { get; init; } = [];

    public List<RawTable> Read(List<Entry> entries, ReadOptions options, ReadLimits limits)
    {
        (List<Entry> chosen, List<Entry> companions) = ArrayChoice.Choose(Origin, entries, options);
        double count = chosen.Concat(companions).Sum(entry => entry.Count);
        limits.AddValues(Origin, count);
        ReadLimits.CheckStored(Origin, count * sizeof(double), StoredBytes);
        foreach (TableEntry table in chosen.OfType<TableEntry>().Where(table => Rows(table) > 1))
        {
            ReadLimits.CheckColumns(Origin, (long)table.Row.Width);
        }

        List<NumericArray> arrays =
        [
            .. chosen.OfType<ArrayEntry>().Select(ReadArray),
            .. companions.OfType<ArrayEntry>().Select(entry => ReadArray(entry) with { IsCompanion = true }),
        ];

        // A few records beside longer arrays are parameters.
        int longest = arrays.Select(array => array.Values.Length).DefaultIfEmpty().Max();
        ILookup<bool, TableEntry> isData = chosen
            .OfType<TableEntry>()
            .ToLookup(table => Rows(table) >= Math.Clamp(longest, 2, DataSplit.MinRows));
        arrays.AddRange(isData[false].Select(table => NumericArray.Skipped(table.Name, new("is a list of settings"))));

        List<RawTable> tables = isData[true].Any()
            ? OfTables([.. isData[true]], arrays, options)
            : ArrayLayout.ToTables(this, arrays, options);

        // Of the entries that were left out, one that comes with advice is likelier to be the data than a title is.
        NumericArray? unread = arrays.Find(array => array.Unread?.Advice is [_, ..]);
        unread ??= arrays.Find(array => array.Unread is not null);
        if (tables.Count == 0 && unread is not null)
        {
            throw Refusal(unread.Name, unread.Unread!);
        }

        tables.FirstOrDefault()?.Warnings.AddRange(Warnings);
        return tables;
    }

    private static int Rows(TableEntry table) => table.Shape.DefaultIfEmpty(1).Max();

    private InputException Refusal(string name, UnreadException why) =>
        new InputException($"{Origin}: {(name is "" ? "its array" : name.Quoted())} {why.Message}").NamingFlags();

    /// <summary>A single number is a parameter, so the file can do without it.</summary>
    private NumericArray ReadArray(ArrayEntry entry)
    {
        try
        {
            return entry.Read();
        }
        catch (UnreadException why)
        {
            return entry.Count > 1 ? throw Refusal(entry.Name, why) : NumericArray.Skipped(entry.Name, why);
        }
    }

    private RawTable ReadTable(TableEntry entry, string origin)
    {
        try
        {
            return new(origin, $"{Format} table", entry.Read());
        }
        catch (UnreadException why)
        {
            throw Refusal(entry.Name, why);
        }
    }

    /// <summary>Tables with the same columns are series. An array of times may stand beside them.</summary>
    private List<RawTable> OfTables(TableEntry[] entries, List<NumericArray> arrays, ReadOptions options)
    {
        string OriginOf(TableEntry entry) => entries.Length > 1 ? $"{Origin}, {entry.Name.Quoted()}" : Origin;
        static string Header(RawTable table) => string.Join('\n', table.Columns.Select(column => column.Name));

        List<RawTable> tables = [.. entries.Select(entry => ReadTable(entry, OriginOf(entry)))];
        bool hasLongerArray = arrays.Exists(array => !array.IsCompanion && array.Values.Length > tables[0].Rows);
        if (tables.DistinctBy(Header).Count() > 1 || hasLongerArray)
        {
            string[] all =
            [
                .. entries.Select(entry => Invariant($"{entry.Name.Quoted()} is ({Rows(entry)}, {entry.Row.Width})")),
                .. arrays.Where(array => array.Shape.Length > 0).Select(array => array.Description),
            ];
            string advice = $"Choose among them, as in --array {entries[0].Name.Printable()}.";
            throw new InputException($"{Origin} holds several tables: {all.Abbreviated()}. {advice}").NamingFlags();
        }

        NumericArray? time = arrays.Find(array =>
            TimeVector.IsNamed(array, options) && tables.TrueForAll(table => table.Rows == array.Values.Length)
        );
        foreach (RawTable table in time is null ? [] : tables)
        {
            table.Columns.Add(TimeVector.ToColumn(time!, series: 1, options));
        }

        return ArrayLayout.WithLeftovers(tables, arrays.Where(array => array != time));
    }
}
