using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>How one column is written.</summary>
/// <param name="Numbers">
/// The file's dialect, but for a program that writes its times with points among decimal commas.
/// </param>
/// <param name="Dates">For a column of dates or times.</param>
internal sealed record ColumnFormat(ColumnKind Kind, Dialect Numbers, DateFormat? Dates = null);

/// <summary>Guesses a file's separator and decimal mark, and what its rows look like, from its first lines.</summary>
/// <param name="Shortest">The fewest fields that a row may have: those after are empty in some rows.</param>
internal sealed record RowFormat(Dialect Dialect, ColumnFormat[] Columns, int Shortest)
{
    /// <summary>
    /// Settings above a short table may outnumber its rows, if there are this many rows and so few settings.
    /// </summary>
    private const int MinRows = 3;
    private const int MaxSettings = 30;

    /// <summary>
    /// The dialect under which the most of the sample's characters are numbers, in rows of one shape. Null if there are
    /// no such rows.
    /// </summary>
    public static Choice<RowFormat>? Choose(
        string origin,
        IReadOnlyList<string> sample,
        bool? decimalComma,
        char? delimiter = null
    )
    {
        Reading[] readings =
        [
            .. Dialect
                .All.Where(dialect => dialect.DecimalComma == (decimalComma ?? dialect.DecimalComma))
                .Where(dialect => dialect.Delimiter == (delimiter ?? dialect.Delimiter))
                .Select(dialect => Read(dialect, sample))
                .OfType<Reading>(),
        ];
        if (readings.MaxBy(reading => reading.Score) is not { } best)
        {
            return null;
        }

        Reading settled = SettleCommas(origin, sample, best, readings);
        string evidence = Invariant($"{settled.UsualRows.Length} of {settled.AllRows.Length} lines with digits");
        return Describe(settled, sample)
            .Because(settled == best ? $"that splits {evidence} alike" : "the header has commas between its names");
    }

    /// <summary>
    /// 1,234 reads as one number in two ways, or as two numbers. 1.234 is taken at its plain meaning.
    /// </summary>
    private static Reading SettleCommas(string origin, IReadOnlyList<string> sample, Reading best, Reading[] readings)
    {
        IEnumerable<string> fields = best.UsualRows.SelectMany(row => row);
        if (fields.FirstOrDefault(field => field.Contains(',') && best.Dialect.IsNumber(field)) is not { } doubtful)
        {
            return best;
        }

        string? header = best.Preamble(sample)
            .LastOrDefault(line => !Dialect.IsComment(line) && line.Any(char.IsLetter));
        Reading? separated = Array.Find(readings, reading => reading.Dialect == Dialect.Csv);
        if (best.Width == 1 && separated is not null && header?.Contains(',') == true)
        {
            return separated;
        }

        bool IsRival(Reading other) =>
            other.Score == best.Score
            && other.Dialect.DecimalComma != best.Dialect.DecimalComma
            && (header is null || other.Width == best.Width);
        int line = 1 + sample.TakeWhile(text => !text.Contains(doubtful, StringComparison.Ordinal)).Count();
        string cause = Invariant($"line {line}: the comma in {doubtful.Quoted()} may or may not be a decimal mark.");
        return readings.Any(IsRival)
            ? throw new InputException($"{origin}, {cause} Give --decimal comma or --decimal point.")
            : best;
    }

    private static Reading? Read(Dialect dialect, IReadOnlyList<string> sample)
    {
        // A value counts with the delimiter after it, so that two readings of the same characters score alike.
        long Score(string field) =>
            dialect.IsNumber(field) || DateFormat.Resembles(field) ? field.Count(c => !char.IsWhiteSpace(c)) + 1 : 0;

        string[][] all = [.. sample.Where(Dialect.MayBeRow).Select(dialect.Split)];
        var shapes = all.Where(row => row.Any(dialect.IsNumber)).GroupBy(row => row.Length);
        var readings = shapes.Select(rows => new Reading(dialect, all, [.. rows], rows.Sum(row => row.Sum(Score))));
        return readings.MaxBy(reading => reading.Score);
    }

    private static RowFormat Describe(Reading reading, IReadOnlyList<string> sample)
    {
        // Rows that end in empty fields come out shorter, and may even be the usual ones. The header or some longer
        // rows then show the width.
        Dialect dialect = reading.Dialect;
        int room = dialect.Room(sample.Last(reading.IsUsual));
        IEnumerable<int> named = reading.Preamble(sample).Select(line => dialect.Split(line).Length);
        int numbers = reading.UsualRows[^1].Count(dialect.IsNumber);
        var full = reading.AllRows.Where(row => row.Count(dialect.IsNumber) >= numbers).CountBy(row => row.Length);
        var repeated = full.Where(shape => dialect.Delimiter != ' ' && shape.Value >= 2).Select(shape => shape.Key);
        int width = named.Where(count => count <= room).Concat(repeated).Append(reading.Width).Max();

        string[][] rows = [.. reading.AllRows.Where(row => row.Length >= reading.Width && row.Length <= width)];
        ColumnFormat Column(int at) => Describe(rows.Select(row => row.ElementAtOrDefault(at) ?? ""), dialect);

        return new(dialect, [.. Enumerable.Range(0, width).Select(Column)], reading.Width);
    }

    private static ColumnFormat Describe(IEnumerable<string> column, Dialect dialect)
    {
        string[] fields = [.. column.Where(field => !Dialect.IsMissing(field))];
        dialect = fields.Count(Dialect.Spaces.IsNumber) > fields.Count(dialect.IsNumber) ? Dialect.Spaces : dialect;
        string[] last = [.. fields.SkipWhile(field => !dialect.IsNumber(field))];
        bool endsInNumbers =
            last.Length >= MinRows && fields.Length - last.Length <= MaxSettings && last.All(dialect.IsNumber);
        if (endsInNumbers || 2 * fields.Count(dialect.IsNumber) >= Math.Max(1, fields.Length))
        {
            return new(ColumnKind.Number, dialect);
        }

        string[] dates = [.. fields.Where(field => DateFormat.Resembles(field) || field.Count(char.IsAsciiDigit) >= 3)];
        DateFormat? format = 2 * dates.Length > fields.Length ? DateFormat.Of(dates) : null;
        return new(format is null ? ColumnKind.Text : ColumnKind.DateTime, dialect, format);
    }

    /// <summary>The sample as one dialect splits it.</summary>
    /// <param name="UsualRows">Those of the width that scores highest.</param>
    /// <param name="Score">How many of their characters belong to values.</param>
    private sealed record Reading(Dialect Dialect, string[][] AllRows, string[][] UsualRows, long Score)
    {
        public int Width => UsualRows[0].Length;

        public bool IsUsual(string line) =>
            Dialect.Split(line) is var fields && fields.Length == Width && fields.Any(Dialect.IsNumber);

        public IEnumerable<string> Preamble(IEnumerable<string> sample) => sample.TakeWhile(line => !IsUsual(line));
    }
}
