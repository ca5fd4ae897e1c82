using Finde.Core.Data.Files.Repairs;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>
/// Reads rows of numbers from lines of text, in one pass, skipping whatever stands before and after them.
/// </summary>
internal sealed class DelimitedText(RawTable table, Dialect dialect, RowParser parser)
{
    /// <summary>
    /// The top of the file, from which its dialect and header are decided. It outlasts any instrument's preamble.
    /// </summary>
    private const int SampleLines = 2000;
    private const int SampleCharacters = 1 << 19;

    /// <summary>
    /// Metadata above the header may hold numbers too, but seldom this many lines of just the rows' shape.
    /// </summary>
    private const int MinRun = 3;

    /// <summary>Null if there are no rows of numbers.</summary>
    /// <param name="layout">Describes the format, given the dialect.</param>
    public static RawTable? Read(
        string origin,
        IEnumerable<string> lines,
        Func<Dialect, string> layout,
        ReadOptions options,
        ReadLimits limits,
        char? delimiter = null
    )
    {
        Choice<RowFormat>? written = null;
        lines = TextLines.Top(lines, options);
        if (options.Transpose)
        {
            lines = Transposition.Apply(origin, lines, options.DecimalComma, delimiter, out written);
        }

        using IEnumerator<string> source = lines.GetEnumerator();
        List<string> sample = [];
        for (int size = 0; sample.Count < SampleLines && size < SampleCharacters && source.MoveNext(); )
        {
            sample.Add(source.Current);
            size += source.Current.Length;
        }

        VectorFields? vectors = VectorFields.Detect(origin, sample);
        Func<string, string> repair = vectors is not null ? vectors.Spread : FixedWidthFields.Detect(sample);
        sample = [.. sample.Select(repair)];
        bool? decimalComma = written?.Value.Dialect.DecimalComma ?? options.DecimalComma;
        if (RowFormat.Choose(origin, sample, decimalComma, options.Transpose ? '\t' : delimiter) is not { } chosen)
        {
            return null;
        }

        RowFormat format = chosen.Value;
        ReadLimits.CheckColumns(origin, format.Columns.Length, Timing.TransposeAdvice);
        var parser = new RowParser(format);
        List<Column> columns = [.. format.Columns.Select(one => new Column(one.Kind) { Labels = parser.Labels })];
        written ??= chosen;
        string described = layout(written.Value.Dialect) + (options.Transpose ? ", transposed" : "");
        var table = new RawTable(origin, described, columns);
        var reader = new DelimitedText(table, format.Dialect, parser);
        if (reader.FindFirstRow(sample) is not { } first)
        {
            return null;
        }

        if (delimiter is null)
        {
            table.Explain(Guess.Separator, written.Value.Dialect.Description, written.Evidence);
        }

        HeaderRow.Apply(sample[..first], sample[first], format.Dialect, table, vectors);
        reader.WarnOfEarlierTable(sample[..first]);
        reader.ReadRows(sample.Skip(first).Concat(Rest(source).Select(repair)), first, limits);
        ClockColumns.Settle(table, format.Dialect.Split(sample[first]), options.MinutesAndSeconds);
        return table;
    }

    private static IEnumerable<string> Rest(IEnumerator<string> source)
    {
        while (source.MoveNext())
        {
            yield return source.Current;
        }
    }

    /// <summary>The index of the first of a run of rows.</summary>
    private int? FindFirstRow(List<string> sample)
    {
        var lines = sample
            .Select((line, index) => (Index: index, Text: line, Kind: parser.Parse(line)))
            .Where(line => line.Kind != LineKind.Blank)
            .Where(line => line.Kind != LineKind.Row || line.Text.Any(char.IsAsciiDigit))
            .ToArray();
        int[] rows = [.. Enumerable.Range(0, lines.Length).Where(at => lines[at].Kind == LineKind.Row)];
        if (rows.Length == 0)
        {
            return null;
        }

        bool StartsRun(int at) => lines.Skip(at).Take(MinRun).All(line => line.Kind == LineKind.Row);

        // Settings such as "Delta_X 0.002" can pass for rows with a label, above a header and rows that have none.
        int plain = rows.FirstOrDefault(at => !char.IsLetter(lines[at].Text[0]));
        bool followsSettings = plain > 0 && lines[plain - 1].Kind == LineKind.Text && StartsRun(plain);
        int start = followsSettings ? plain : rows.FirstOrDefault(StartsRun, rows[0]);

        // A damaged row near the top belongs to the data, where it is reported, and not to the header.
        string[] Fields(int at) => at < 0 ? [] : dialect.Split(lines[at].Text);
        bool IsDamaged(int at) =>
            lines[at].Kind == LineKind.Malformed
            && !HeaderRow.CouldBeNames(Fields(at), Fields(at - 1), dialect, table.Columns.Count);
        while (start > 0 && (lines[start - 1].Kind == LineKind.Row || IsDamaged(start - 1)))
        {
            start--;
        }

        bool isNamed = Fields(start - 1).Length == table.Columns.Count;
        bool isHeader =
            !isNamed && start + 1 < lines.Length && HeaderRow.IsNumbered(Fields(start), lines[start + 1].Text, dialect);
        table.Name(isHeader && Fields(start) is ["", "0", "1", ..] ? ["index"] : []);
        return lines[isHeader ? start + 1 : start].Index;
    }

    private void ReadRows(IEnumerable<string> lines, int linesBefore, ReadLimits limits)
    {
        // Each is the number of a line: the first of its kind, or for text, the first since the last row.
        (int? broken, int? text, int? firstText, int? otherTable) = (null, null, null, null);
        string? fault = null;
        bool isOtherTable = false;
        int number = linesBefore;
        foreach (string line in lines)
        {
            number++;
            switch (parser.Parse(line))
            {
                case LineKind.Blank:
                    table.RowsAfterBlank.Add(table.Rows);
                    break;
                case LineKind.Text:
                    text ??= number;
                    isOtherTable = HeadsOtherTable(line) ?? isOtherTable;
                    break;

                // Among prose, as in a simulator's log, only a line of the rows' shape is a broken row.
                case LineKind.Malformed when text is not null && (!parser.HasRowWidth || char.IsLetter(line.Trim()[0])):
                    otherTable ??= parser.IsAllNumbers ? number : null;
                    break;
                case LineKind.Malformed:
                    broken ??= number;
                    fault ??= parser.Fault;
                    break;
                case LineKind.Row when isOtherTable:
                    otherTable ??= number;
                    break;
                case LineKind.Row when broken is not null:
                    throw new InputException(Invariant($"{table.Origin}, line {broken}: {fault}"));
                case LineKind.Row:
                    limits.AddValues(table.Origin, parser.Values.Length);
                    AddRow(number, beginsSeries: text is not null);
                    firstText ??= text;
                    text = null;
                    break;
            }
        }

        Warn(firstText, $"Text stands between the rows, first at line {firstText}. A new series begins after it.");
        WarnOfOtherTable(otherTable);
        Warn(broken, $"The rows end before line {broken}, which was left out: {fault}");
    }

    private void AddRow(int line, bool beginsSeries)
    {
        if (beginsSeries)
        {
            table.SeriesStarts.Add(table.Rows);
        }

        table.Lines.Add(line);
        for (int i = 0; i < parser.Values.Length; i++)
        {
            table.Columns[i].Values.Add(parser.Values[i]);
        }
    }

    /// <summary>A log may hold tables of the same width under other names. Null if the line heads none.</summary>
    private bool? HeadsOtherTable(string line)
    {
        string[] names = dialect.Split(line);
        bool isHeader = names.Length == table.Columns.Count && names.Length > 1 && names[0] == table.Columns[0].Name;
        return isHeader ? !names.SequenceEqual(table.Columns.Select(column => column.Name ?? "")) : null;
    }

    private void WarnOfEarlierTable(List<string> preamble)
    {
        bool[] numeric = [.. preamble.Select(line => parser.Parse(line) != LineKind.Blank && parser.IsAllNumbers)];
        int run = numeric.AsSpan().IndexOf([.. Enumerable.Repeat(true, MinRun)]);
        WarnOfOtherTable(run >= 0 ? run + 1 : null);
    }

    private void WarnOfOtherTable(int? line) =>
        Warn(line, $"Rows of numbers with other columns, from line {line}, were left out.");

    private void Warn(int? line, FormattableString warning) =>
        table.Warnings.AddRange(line is null ? [] : [Invariant(warning)]);
}
