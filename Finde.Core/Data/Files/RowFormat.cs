using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>What a file's rows look like, as judged from its first lines.</summary>
/// <param name="Kinds">Of each column.</param>
/// <param name="DateFormats">For each column of dates or times, how they are written.</param>
/// <param name="Shortest">The fewest fields that a row may have: those after are empty in some rows.</param>
internal sealed record RowFormat(Dialect Dialect, ColumnKind[] Kinds, DateFormat?[] DateFormats, int Shortest)
{
    private const int MinRows = 3;
    private const int MaxSettings = 30;

    /// <summary>
    /// The dialect under which the most of the sample's characters are numbers, in rows of one shape. Null if there are
    /// no such rows.
    /// </summary>
    public static RowFormat? Detect(
        string origin,
        IReadOnlyList<string> sample,
        bool? decimalComma,
        char? delimiter = null
    )
    {
        bool IsAllowed(Dialect dialect) =>
            dialect.DecimalComma == (decimalComma ?? dialect.DecimalComma)
            && dialect.Delimiter == (delimiter ?? dialect.Delimiter);

        string[] lines =
        [
            .. sample.Where(line => !Dialect.IsComment(line) && line.AsSpan().ContainsAnyInRange('0', '9')),
        ];
        Reading[] readings = [.. Dialect.All.Where(IsAllowed).Select(dialect => Read(dialect, lines))];
        long bestScore = readings.Max(reading => reading.Score);
        if (bestScore == 0)
        {
            return null;
        }

        Reading best = BreakTie(origin, sample, Array.FindAll(readings, reading => reading.Score == bestScore));
        return Describe(best, WidthByHeader(best.Dialect, sample, best.Width));
    }

    /// <summary>
    /// 1,234 reads as one number in two ways, or as two numbers. 1.234 is taken at its plain meaning.
    /// </summary>
    private static Reading BreakTie(string origin, IReadOnlyList<string> sample, Reading[] tied)
    {
        static bool HasDecimalComma(string field) =>
            field.Contains(',') && new Dialect(' ', DecimalComma: true).TryNumber(field, out _);

        Reading first = tied[0];
        foreach (Reading rival in tied.Where(reading => reading.Dialect.DecimalComma != first.Dialect.DecimalComma))
        {
            Reading withComma = rival.Dialect.DecimalComma ? rival : first;
            if (withComma.UsualRows.SelectMany(row => row).FirstOrDefault(HasDecimalComma) is not { } doubtful)
            {
                continue;
            }

            string? header = sample.LastOrDefault(line => !Dialect.IsComment(line) && line.Any(char.IsLetter));
            if (header is not null && first.Width != rival.Width)
            {
                return tied.First(reading => reading.Dialect.DecimalComma != header.Contains(','));
            }

            int line = 1 + sample.ToList().FindIndex(text => text.Contains(doubtful, StringComparison.Ordinal));
            string cause = Invariant(
                $"{origin}, line {line}: the comma in {doubtful.Quoted()} may or may not be a decimal mark."
            );
            throw new InputException($"{cause} Give --decimal comma or --decimal point.").NamingFlags();
        }

        return first;
    }

    private static Reading Read(Dialect dialect, string[] lines)
    {
        // A value counts with the delimiter after it, so that two readings of the same characters score alike.
        long Score(string field) =>
            dialect.TryNumber(field, out _) || DateFormat.Resembles(field)
                ? field.Count(c => !char.IsWhiteSpace(c)) + 1
                : 0;

        string[][] all = [.. lines.Select(dialect.Split)];
        var shapes = all.Where(row => CountNumbers(dialect, row) > 0).GroupBy(row => row.Length);
        var readings = shapes.Select(rows => new Reading(dialect, all, [.. rows], rows.Sum(row => row.Sum(Score))));
        return readings.MaxBy(reading => reading.Score) ?? new Reading(dialect, all, [], 0);
    }

    private static int CountNumbers(Dialect dialect, string[] fields) =>
        fields.Count(field => dialect.TryNumber(field, out _));

    /// <summary>
    /// A header may name last columns that are empty in most rows, where the rows still have their delimiters.
    /// </summary>
    private static int WidthByHeader(Dialect dialect, IReadOnlyList<string> sample, int usual)
    {
        bool IsRow(string line) =>
            dialect.Split(line) is var fields
            && fields.Length == usual
            && fields.Any(field => dialect.TryNumber(field, out _));
        int room = dialect.Delimiter == ' ' ? usual : 1 + sample.Last(IsRow).Count(c => c == dialect.Delimiter);
        return sample
            .TakeWhile(line => !IsRow(line))
            .Select(line => dialect.Split(line).Length)
            .Where(width => width <= room)
            .Append(usual)
            .Max();
    }

    private static RowFormat Describe(Reading reading, int minWidth)
    {
        // Rows that end in empty fields come out shorter, and may even be the usual ones.
        Dialect dialect = reading.Dialect;
        int usualNumbers = CountNumbers(dialect, reading.UsualRows[^1]);
        var longer = reading.AllRows.Where(row =>
            row.Length > reading.Width && CountNumbers(dialect, row) >= usualNumbers
        );
        var repeated = longer.CountBy(row => row.Length).Where(shape => dialect.Delimiter != ' ' && shape.Value >= 2);
        int width = repeated.Select(shape => shape.Key).Append(minWidth).Max();

        string[][] rows = [.. reading.AllRows.Where(row => row.Length >= reading.Width && row.Length <= width)];
        var kinds = new ColumnKind[width];
        var dateFormats = new DateFormat?[width];
        for (int i = 0; i < width; i++)
        {
            string[] fields =
            [
                .. rows.Select(row => row.ElementAtOrDefault(i) ?? "").Where(field => !Dialect.IsMissing(field)),
            ];
            // Settings above a short table may outnumber its rows.
            string[] last = [.. fields.SkipWhile(field => !dialect.TryNumber(field, out _))];
            bool endsInNumbers = last.Length >= MinRows && CountNumbers(dialect, last) == last.Length;
            if (
                2 * CountNumbers(dialect, fields) < Math.Max(1, fields.Length)
                && !(endsInNumbers && fields.Length - last.Length <= MaxSettings)
            )
            {
                string[] dates =
                [
                    .. fields.Where(field => DateFormat.Resembles(field) || field.Count(char.IsAsciiDigit) >= 3),
                ];
                dateFormats[i] = 2 * dates.Length > fields.Length ? DateFormat.Of(dates) : null;
                kinds[i] = dateFormats[i] is null ? ColumnKind.Text : ColumnKind.DateTime;
            }
        }

        return new RowFormat(dialect, kinds, dateFormats, reading.Width);
    }

    /// <summary>The sample as one dialect splits it.</summary>
    /// <param name="UsualRows">Those of the width that scores highest.</param>
    /// <param name="Score">How many of their characters belong to values.</param>
    private sealed record Reading(Dialect Dialect, string[][] AllRows, string[][] UsualRows, long Score)
    {
        public int Width => UsualRows[0].Length;
    }
}
