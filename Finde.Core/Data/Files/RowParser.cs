using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

internal enum LineKind
{
    Row,

    /// <summary>Empty, or a comment.</summary>
    Blank,
    Text,

    /// <summary>Mostly like a row, but not one.</summary>
    Malformed,
}

/// <summary>Parses one line after another. Its properties describe the last.</summary>
internal sealed class RowParser(RowFormat format)
{
    /// <summary>A column with more labels than this cannot be naming series, so they need not be told apart.</summary>
    private const int MaxLabels = 1_000_000;

    private readonly List<Range> _fields = [];
    private readonly OrderedDictionary<string, int> _labels = [];
    private string _line = "";

    public double[] Values { get; } = new double[format.Columns.Length];

    /// <summary>Why the line is no row.</summary>
    public string? Fault { get; private set; }

    /// <summary>The words that the numbers in columns of text stand for.</summary>
    public IReadOnlyList<string> Labels => _labels.Keys;

    public bool IsAllNumbers =>
        _fields.Count > 1 && _fields.TrueForAll(cell => format.Dialect.TryNumber(_line.AsSpan()[cell], out _));

    /// <summary>A short row is whole only if its delimiters are there, with nothing between them.</summary>
    public bool HasRowWidth =>
        _fields.Count >= format.Shortest
            ? _fields.Count <= Values.Length
            : format.Dialect.Room(_line) >= format.Shortest;

    public LineKind Parse(string line)
    {
        (_line, Fault) = (line, null);
        format.Dialect.Split(Dialect.IsComment(line) ? "" : line, _fields);
        if (_fields.Count == 0)
        {
            return LineKind.Blank;
        }

        (int numbers, int missing, int wrong) = (0, 0, 0);
        for (int i = 0; i < Values.Length; i++)
        {
            ReadOnlySpan<char> field = i < _fields.Count ? line.AsSpan()[_fields[i]] : [];
            bool isRead = TryValue(format.Columns[i], field, out Values[i]);
            Values[i] = isRead ? Values[i] : double.NaN;
            if (isRead && format.Columns[i].Kind != ColumnKind.Text)
            {
                numbers++;
            }
            else if (Dialect.IsMissing(field))
            {
                missing++;
            }
            else if (!isRead)
            {
                wrong++;
                string wanted = format.Columns[i].Kind == ColumnKind.DateTime ? "date like those above it" : "number";
                Fault ??= Invariant($"{field.ToString().Quoted()} in column {i + 1} is not a {wanted}.");
            }
        }

        Fault = HasRowWidth
            ? Fault
            : Invariant($"this row has {_fields.Count} fields, where the others have {Values.Length}.");
        if (Fault is null)
        {
            return numbers > 0 || missing == Values.Length ? LineKind.Row : LineKind.Text;
        }

        bool isMostlyNumbers = numbers > 0 && numbers >= wrong;
        bool isMistypedNumber = wrong == 1 && Values.Length == 1 && char.IsAsciiDigit(line.Trim()[0]);
        return isMostlyNumbers || isMistypedNumber ? LineKind.Malformed : LineKind.Text;
    }

    private bool TryValue(ColumnFormat column, ReadOnlySpan<char> field, out double value)
    {
        if (column.Kind != ColumnKind.Text)
        {
            return column.Dates is { } dates
                ? dates.TryRead(field, out value)
                : column.Numbers.TryNumber(field, out value);
        }

        string word = field.ToString();
        bool isNew = _labels.Count < MaxLabels && _labels.TryAdd(word, _labels.Count);
        value = isNew ? _labels.Count - 1 : _labels.IndexOf(word);
        return word.Length > 0;
    }
}
