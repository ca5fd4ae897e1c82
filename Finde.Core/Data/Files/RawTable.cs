using Finde.Core.Data.Files.Fields;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

internal enum ColumnKind
{
    Number,

    /// <summary>A date or a time of day, as seconds.</summary>
    DateTime,

    /// <summary>Words, each as a number of its own.</summary>
    Text,
}

/// <summary>One column of a file. A missing value is NaN.</summary>
internal sealed class Column(ColumnKind kind, string? name = null)
{
    public ColumnKind Kind { get; set; } = kind;

    public string? Name { get; set; } = name;

    public NumberList Values { get; } = [];

    /// <summary>For a column of text, the words that its numbers stand for.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>Its name in lower case and without its unit. Empty if it has none.</summary>
    public string Key => Name is null ? "" : HeaderRow.Normalize(Name);

    public static Column Of(
        ColumnKind kind,
        string? name,
        IEnumerable<double> values,
        IReadOnlyList<string>? labels = null
    )
    {
        var column = new Column(kind, name) { Labels = labels ?? [] };
        foreach (double value in values)
        {
            column.Values.Add(value);
        }

        return column;
    }

    public static Column OfWords(string? name, IEnumerable<string?> words)
    {
        OrderedDictionary<string, int> known = [];
        double Number(string? word) =>
            string.IsNullOrEmpty(word) ? double.NaN
            : known.TryAdd(word, known.Count) ? known.Count - 1
            : known[word];
        return Of(ColumnKind.Text, name, words.Select(Number), known.Keys);
    }

    /// <summary>One of its values as the file has it.</summary>
    public string Print(double value) =>
        Kind == ColumnKind.Text ? Labels.ElementAtOrDefault((int)value) ?? "" : Invariant($"{value}");

    public Column Select(IEnumerable<int> rows, string? newName) =>
        Of(Kind, newName, rows.Select(row => Values[row]), Labels);
}

/// <summary>A file's columns, before it is known which is the time, the series or the state.</summary>
/// <param name="Layout">The format, in words.</param>
internal sealed record RawTable(string Origin, string Layout, List<Column> Columns)
{
    public int Rows => Columns[0].Values.Count;

    /// <summary>Each row's line in the file. Empty for arrays.</summary>
    public LineNumbers Lines { get; } = new();

    /// <summary>The rows, besides the first, at which the format itself says that a series begins.</summary>
    public HashSet<int> SeriesStarts { get; } = [];

    /// <summary>The rows that follow an empty line or a comment, where a series may or may not begin.</summary>
    public HashSet<int> RowsAfterBlank { get; } = [];

    /// <summary>A header with fewer names than there are columns, and no sign of which they belong to.</summary>
    public string[] UnalignedNames { get; set; } = [];

    /// <summary>The time between rows, if the file states one.</summary>
    public double? Dt { get; set; }

    /// <summary>
    /// A step that the text above the rows seems to give. It counts only where nothing else gives the time.
    /// </summary>
    public StatedStep? StatedStep { get; set; }

    /// <summary>The grid that a file's arrays show its state to lie on.</summary>
    public FieldShape? Field { get; set; }

    public List<string> Warnings { get; init; } = [];

    /// <summary>
    /// Another table from the same file, each of whose rows stands for one of these. The two share their warnings.
    /// </summary>
    public RawTable Derive(List<Column> columns, IReadOnlyList<int> rows)
    {
        var table = new RawTable(Origin, Layout, columns)
        {
            Dt = Dt,
            StatedStep = StatedStep,
            Warnings = Warnings,
        };
        foreach (int row in Lines.Count > 0 ? rows : [])
        {
            table.Lines.Add(Lines[row]);
        }

        return table;
    }

    public InputException Error(string cause) => new($"{Origin}: {cause}");

    public InputException Error(string cause, int row)
    {
        string place = Lines.Count > 0 ? Invariant($"line {Lines[row]}") : Invariant($"row {row + 1}");
        return new($"{Origin}, {place}: {cause}");
    }

    public void WarnOf(IEnumerable<Column> columns, string problem) =>
        Warnings.AddRange(
            columns
                .Where(column => column.Name is not null)
                .Select(column => $"The column {column.Name!.Quoted()} {problem}")
        );
}
