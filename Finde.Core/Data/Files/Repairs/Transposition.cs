using Finde.Core.Text;

namespace Finde.Core.Data.Files.Repairs;

/// <summary>Turns text with one variable to a row into text with one variable to a column, between tabs.</summary>
internal static class Transposition
{
    /// <summary>The starts of the first lines show their dialect.</summary>
    private const int SampleLines = 100;
    private const int SampleCharacters = 1 << 15;

    /// <param name="format">Of the lines as they are written. Null if they hold no numbers.</param>
    public static IEnumerable<string> Apply(
        string origin,
        IEnumerable<string> lines,
        bool? decimalComma,
        char? delimiter,
        out Choice<RowFormat>? format
    )
    {
        IEnumerable<string> filled = lines.Where(line => !Dialect.IsComment(line) && line.Trim().Length > 0);
        string[] all = [.. filled.Take(2 * ReadLimits.MaxColumns)];
        string[] starts = [.. all.Take(SampleLines).Select(line => line[..Math.Min(line.Length, SampleCharacters)])];
        format = RowFormat.Choose(origin, starts, decimalComma, delimiter);
        if (format?.Value.Dialect is not { } dialect)
        {
            return [];
        }

        // Titles and notes have far fewer fields than the variables do.
        Row[] rows = [.. all.Select(line => new Row(line, dialect))];
        int length = rows.Max(row => row.Count);
        rows = Array.FindAll(rows, row => 2 * row.Count > length);
        ReadLimits.CheckColumns(origin, rows.Length, "With --transpose, each row is a column.");

        bool IsValue(string field) => dialect.IsNumber(field) || DateFormat.Resembles(field);
        bool Leads(int at) => !IsValue(rows[0][at]) && (at == 0 || !Dialect.IsMissing(rows[0][at]));
        int leading = Enumerable.Range(0, length).TakeWhile(Leads).Count();

        // Of the columns before the values, those of words name the variable. Others, such as a latitude, describe it.
        bool Names(int at) => !rows.Skip(1).Any(row => IsValue(row[at])) || (leading == 1 && rows[0][0].Length > 0);
        int[] naming = [.. Enumerable.Range(0, leading).Where(Names)];
        string Name(Row row) => string.Join(' ', naming.Select(at => row[at]).Where(part => part.Length > 0));
        string Moment(int at) => string.Join('\t', rows.Select(row => row[at]));

        return Enumerable.Range(leading, length - leading).Select(Moment).Prepend(string.Join('\t', rows.Select(Name)));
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
