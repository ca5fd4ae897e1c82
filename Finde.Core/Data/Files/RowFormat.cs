using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>What a file's rows look like, as judged from its first lines.</summary>
/// <param name="Kinds">Of each column.</param>
/// <param name="DateFormats">For each column of dates or times, how they are written.</param>
/// <param name="Shortest">The fewest fields that a row may have: those after are empty in some rows.</param>
internal sealed record RowFormat(Dialect Dialect, ColumnKind[] Kinds, DateFormat?[] DateFormats, int Shortest)
{
    /// <summary>The dialect under which the most of the sample's characters are numbers, in rows of one shape. Null if there are no such rows.</summary>
    public static RowFormat? Detect(
        string origin,
        IReadOnlyList<string> sample,
        bool? decimalComma,
        char? delimiter = null
    )
    {
        string[] lines =
        [
            .. sample.Where(line => !Dialect.IsComment(line) && line.AsSpan().ContainsAnyInRange('0', '9')),
        ];
        var ranked = Dialect
            .All.Where(dialect =>
                dialect.DecimalComma == (decimalComma ?? dialect.DecimalComma)
                && dialect.Delimiter == (delimiter ?? dialect.Delimiter)
            )
            .Select(dialect => Try(dialect, lines))
            .Where(trial => trial.Score > 0)
            .OrderByDescending(trial => trial.Score)
            .ToArray();
        if (ranked is not [var best, ..])
        {
            return null;
        }

        // 1,234 reads as one number in two ways, or as two numbers. 1.234 is taken at its plain meaning.
        foreach (
            var rival in ranked
                .Skip(1)
                .Where(trial => trial.Score == best.Score && trial.Dialect.DecimalComma != best.Dialect.DecimalComma)
        )
        {
            string[][] single = [.. (rival.Dialect.DecimalComma ? rival : best).Rows];
            if (
                single
                    .SelectMany(row => row)
                    .FirstOrDefault(field => field.Contains(',') && new Dialect(' ', true).TryNumber(field, out _)) is
                { } doubtful
            )
            {
                string? header = sample.LastOrDefault(line => !Dialect.IsComment(line) && line.Any(char.IsLetter));
                if (best.Rows[0].Length == rival.Rows[0].Length || header is null)
                {
                    int line = 1 + sample.ToList().FindIndex(text => text.Contains(doubtful, StringComparison.Ordinal));
                    throw new InputException(
                        FormattableString.Invariant(
                            $"{origin}, line {line}: the comma in {doubtful.Quoted()} may or may not be a decimal mark. Give --decimal comma or --decimal point."
                        )
                    );
                }

                best = ranked.First(trial =>
                    trial.Score == best.Score && trial.Dialect.DecimalComma != header.Contains(',')
                );
                break;
            }
        }

        return Describe(
            best.Dialect,
            [.. lines.Select(best.Dialect.Split)],
            best.Rows,
            WidthByHeader(best.Dialect, sample, best.Rows[0].Length)
        );
    }

    private static (Dialect Dialect, string[][] Rows, long Score) Try(Dialect dialect, string[] lines)
    {
        bool IsValue(string field) => dialect.TryNumber(field, out _) || DateFormat.Resembles(field);

        // A value counts with the delimiter after it, so that two readings of the same characters score alike.
        var shapes = lines
            .Select(dialect.Split)
            .Where(row => row.Any(field => dialect.TryNumber(field, out _)))
            .GroupBy(row => row.Length)
            .Select(rows =>
                (
                    dialect,
                    rows.ToArray(),
                    rows.Sum(row => row.Where(IsValue).Sum(field => field.Count(c => !char.IsWhiteSpace(c)) + 1L))
                )
            );
        return shapes.DefaultIfEmpty((dialect, [], 0)).MaxBy(shape => shape.Item3);
    }

    /// <summary>A header may name last columns that are empty in most rows, where the rows still have their delimiters.</summary>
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

    private static RowFormat Describe(Dialect dialect, string[][] all, string[][] usual, int minWidth)
    {
        // Rows that end in empty fields come out shorter, and may even be the usual ones.
        int usualWidth = usual[0].Length;
        int width = all.Where(row =>
                row.Length > usualWidth
                && row.Count(field => dialect.TryNumber(field, out _))
                    >= usual[^1].Count(field => dialect.TryNumber(field, out _))
            )
            .CountBy(row => row.Length)
            .Where(shape => dialect.Delimiter != ' ' && shape.Value >= 2)
            .Select(shape => shape.Key)
            .Append(minWidth)
            .Max();
        string[][] rows = [.. all.Where(row => row.Length >= usualWidth && row.Length <= width)];
        var kinds = new ColumnKind[width];
        var clocks = new DateFormat?[width];
        for (int i = 0; i < width; i++)
        {
            string[] fields =
            [
                .. rows.Select(row => row.ElementAtOrDefault(i) ?? "").Where(field => !Dialect.IsMissing(field)),
            ];
            if (2 * fields.Count(field => dialect.TryNumber(field, out _)) < Math.Max(1, fields.Length))
            {
                string[] dates =
                [
                    .. fields.Where(field =>
                        field.Any(char.IsAsciiDigit)
                        && (DateFormat.Resembles(field) || field.Count(char.IsAsciiDigit) >= 3)
                    ),
                ];
                clocks[i] = 2 * dates.Length > fields.Length ? DateFormat.Of(dates) : null;
                kinds[i] = clocks[i] is null ? ColumnKind.Text : ColumnKind.DateTime;
            }
        }

        return new RowFormat(dialect, kinds, clocks, usualWidth);
    }
}
