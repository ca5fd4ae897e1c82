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

    public List<double> Values { get; } = [];
}

/// <summary>A file's columns, before it is known which is the time, the series or the state.</summary>
/// <param name="Layout">The format, in words.</param>
internal sealed record RawTable(string Origin, string Layout, List<Column> Columns)
{
    public int Rows => Columns[0].Values.Count;

    /// <summary>Each row's line in the file. Empty for arrays.</summary>
    public List<int> Lines { get; } = [];

    /// <summary>The rows, besides the first, at which the format itself says that a series begins.</summary>
    public HashSet<int> SeriesStarts { get; } = [];

    /// <summary>The rows that follow an empty line or a comment, where a series may or may not begin.</summary>
    public HashSet<int> RowsAfterBlank { get; } = [];

    /// <summary>A header with fewer names than there are columns, and no sign of which they belong to.</summary>
    public string[] UnalignedNames { get; set; } = [];

    /// <summary>The time between rows, if the file states one.</summary>
    public double? Dt { get; set; }

    public List<string> Warnings { get; } = [];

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
