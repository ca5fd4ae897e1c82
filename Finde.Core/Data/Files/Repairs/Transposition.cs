using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Repairs;

/// <summary>Turns text with one variable to a row into text with one variable to a column, between tabs.</summary>
internal static class Transposition
{
    /// <summary>The start of a line shows its dialect.</summary>
    private const int SampleCharacters = 1 << 15;

    public static (IEnumerable<string> Lines, Dialect Dialect)? Apply(
        string origin,
        IEnumerable<string> lines,
        bool? decimalComma,
        char? delimiter
    )
    {
        string[] all =
        [
            .. lines.Where(line => !Dialect.IsComment(line) && line.Trim().Length > 0).Take(2 * ReadLimits.MaxColumns),
        ];
        string[] starts =
        [
            .. all.Take(ReadLimits.MaxColumns / 10).Select(line => line[..Math.Min(line.Length, SampleCharacters)]),
        ];
        if (RowFormat.Detect(origin, starts, decimalComma, delimiter)?.Dialect is not { } dialect)
        {
            return null;
        }

        // Titles and notes have far fewer fields than the variables do.
        Row[] rows = [.. all.Select(line => new Row(line, dialect))];
        int length = rows.Max(row => row.Count);
        rows = Array.FindAll(rows, row => 2 * row.Count > length);
        if (rows.Length > ReadLimits.MaxColumns)
        {
            throw new InputException(
                Invariant($"{origin}: with --transpose its rows are variables, and it has more than the limit of ")
                    + Invariant($"{ReadLimits.MaxColumns}.")
            ).NamingFlags();
        }

        return (Turn(rows, length, dialect), dialect);
    }

    private static IEnumerable<string> Turn(Row[] rows, int length, Dialect dialect)
    {
        bool IsValue(string field) => dialect.TryNumber(field, out _) || DateFormat.Resembles(field);
        int[] leading =
        [
            .. Enumerable
                .Range(0, length)
                .TakeWhile(at => !IsValue(rows[0][at]) && (at == 0 || !Dialect.IsMissing(rows[0][at]))),
        ];

        // Of the columns before the values, those of words name the variable. Others, such as a latitude, describe it.
        int[] naming = Array.FindAll(leading, at =>
            !rows.Skip(1).Any(row => IsValue(row[at])) || (at == 0 && leading.Length == 1 && rows[0][0].Length > 0)
        );
        string Name(Row row) => string.Join(' ', naming.Select(at => row[at]).Where(part => part.Length > 0));
        if (naming.Length > 0)
        {
            yield return string.Join('\t', rows.Select(Name));
        }

        for (int at = leading.Length; at < length; at++)
        {
            yield return string.Join('\t', rows.Select(row => row[at]));
        }
    }

    private sealed class Row
    {
        private readonly string _line;
        private readonly List<Range> _fields = [];

        public Row(string line, Dialect dialect)
        {
            _line = line;
            dialect.Split(line, _fields, int.MaxValue);
        }

        public int Count => _fields.Count;

        public string this[int at] => at < Count ? _line[_fields[at]].Printable() : "";
    }
}
