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

    public NumberList Values { get; private init; } = [];

    /// <summary>For a column of text, the words that its numbers stand for.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>For one body's part of a long table's column, the name of that column.</summary>
    public string? Quantity { get; set; }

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

    /// <summary>
    /// One label for each combination of the columns' values, numbered in the order of their first rows.
    /// </summary>
    public static Column Join(Column[] columns)
    {
        string Label(int row) => string.Join('_', columns.Select(column => column.Print(row)));

        string name = string.Join(" and ", columns.Select(column => column.Name ?? "a column of labels"));
        return OfWords(name, Enumerable.Range(0, columns[0].Values.Count).Select(Label));
    }

    public double Change(int before, int after) => Values[after] - Values[before];

    /// <summary>Spreadsheets often give a label in its first row alone.</summary>
    public void FillDown()
    {
        double last = double.NaN;
        Values.Transform(value => last = double.IsNaN(value) ? last : value);
    }

    public Column Select(IEnumerable<int> rows) => Of(Kind, Name, rows.Select(row => Values[row]), Labels);

    /// <summary>The two share their values.</summary>
    public Column Renamed(string? newName) => new(Kind, newName) { Values = Values, Labels = Labels };

    public string Print(int row) =>
        Kind == ColumnKind.Text && Values[row] >= 0 ? Labels[(int)Values[row]] : Invariant($"{Values[row]}");
}

/// <summary>A file's columns, before it is known which is the time, the series or the state.</summary>
/// <param name="Layout">The format, in words.</param>
internal sealed record RawTable(string Origin, string Layout, List<Column> Columns)
{
    public int Rows => Columns[0].Values.Count;

    public bool HasNames => Columns.Exists(column => column.Name is not null);

    /// <summary>Each row's line in the file. Empty for arrays.</summary>
    public List<int> Lines { get; private init; } = [];

    /// <summary>The rows, besides the first, at which the format itself says that a series begins.</summary>
    public HashSet<int> SeriesStarts { get; } = [];

    /// <summary>The rows that follow an empty line or a comment, where a series may or may not begin.</summary>
    public HashSet<int> RowsAfterBlank { get; } = [];

    /// <summary>A header with fewer names than there are columns. Those that it leaves unnamed are not state.</summary>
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

    public List<Guess> Guesses { get; private init; } = [];

    /// <summary>
    /// Another table from the same file, each of whose rows stands for one of these. It shares the warnings.
    /// </summary>
    public RawTable Derive(List<Column> columns, int[] rows) =>
        new(Origin, Layout, columns)
        {
            Lines = Lines.Count > 0 ? [.. rows.Select(row => Lines[row])] : [],
            Dt = Dt,
            StatedStep = StatedStep,
            Warnings = Warnings,
            Guesses = Guesses,
        };

    /// <summary>Counted from 1.</summary>
    public int Position(Column column) => Columns.IndexOf(column) + 1;

    /// <summary>An unnamed column is named for its position.</summary>
    public string NameOf(Column column) => column.Name ?? Invariant($"x{Position(column)}");

    public void Name(IEnumerable<string> names, int first = 0)
    {
        foreach ((Column column, string name) in Columns.Skip(first).Zip(names))
        {
            column.Name = name.Length > 0 ? name.Printable() : null;
        }
    }

    public void Explain(string subject, string choice, string evidence)
    {
        var guess = new Guess(subject, choice, evidence);
        Guesses.AddRange(Guesses.Contains(guess) ? [] : [guess]);
    }

    public InputException Error(string cause) => new($"{Origin}: {cause}");

    public InputException Error(string cause, int row)
    {
        string place = Lines.Count > 0 ? Invariant($"line {Lines[row]}") : Invariant($"row {row + 1}");
        return new($"{Origin}, {place}: {cause}");
    }

    public void WarnOf(IEnumerable<Column> columns, string problem) =>
        Warnings.AddRange(columns.Select(column => $"The column {NameOf(column).Quoted()} {problem}"));
}
