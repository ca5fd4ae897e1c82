using Finde.Core.Data.Files.Repairs;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>
/// Reads rows of numbers from lines of text, in one pass, skipping whatever stands before and after them.
/// </summary>
internal sealed class DelimitedText
{
    /// <summary>
    /// The top of the file, from which its dialect and header are decided. It outlasts any instrument's preamble.
    /// </summary>
    private const int SampleLines = 2000;
    private const int SampleCharacters = 1 << 19;
    private const int MaxLabels = 1_000_000;

    /// <summary>
    /// Metadata above the header may hold numbers too, but seldom this many lines of just the rows' shape.
    /// </summary>
    private const int MinRun = 3;

    private readonly RowFormat _format;
    private readonly RawTable _table;
    private readonly List<Range> _fields = [];
    private readonly double[] _row;
    private readonly long?[] _firstTicks;
    private readonly Dictionary<string, int> _labels = [];
    private readonly List<string> _words = [];

    private DelimitedText(string origin, string layout, RowFormat format)
    {
        _format = format;
        _row = new double[format.Kinds.Length];
        _firstTicks = new long?[format.Kinds.Length];
        _table = new RawTable(origin, layout, [.. format.Kinds.Select(kind => new Column(kind) { Labels = _words })]);
    }

    private enum LineKind
    {
        Row,

        /// <summary>Empty, or a comment.</summary>
        Blank,
        Text,

        /// <summary>Mostly like a row, but not one.</summary>
        Malformed,
    }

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
        if (options.Transpose)
        {
            ReadOptions upright = options with { Transpose = false };
            return Transposition.Apply(origin, lines, options.DecimalComma, delimiter) is var (turned, dialect)
                ? Read(
                    origin,
                    turned,
                    _ => layout(dialect) + ", transposed",
                    upright with
                    {
                        DecimalComma = dialect.DecimalComma,
                    },
                    limits,
                    '\t'
                )
                : null;
        }

        using IEnumerator<string> source = lines.GetEnumerator();
        List<string> sample = [];
        for (
            int characters = 0;
            sample.Count < SampleLines && characters < SampleCharacters && source.MoveNext();
            characters += source.Current.Length
        )
        {
            sample.Add(source.Current);
        }

        VectorFields? vectors = VectorFields.Detect(origin, sample);
        Func<string, string> repair = vectors is not null
            ? vectors.Spread
            : FixedWidthFields.Detect(sample) ?? (line => line);
        sample = sample.ConvertAll(line => repair(line));
        if (RowFormat.Detect(origin, sample, options.DecimalComma, delimiter) is not { } format)
        {
            return null;
        }

        IEnumerable<string> Rest()
        {
            while (source.MoveNext())
            {
                yield return repair(source.Current);
            }
        }

        var reader = new DelimitedText(origin, layout(format.Dialect), format);
        if (format.Kinds.Length > ReadLimits.MaxColumns)
        {
            throw reader
                ._table.Error(
                    Invariant($"it has more than the limit of {ReadLimits.MaxColumns} columns. ")
                        + "Each row must be one moment in time; if each is one variable, give --transpose."
                )
                .NamingFlags();
        }

        if (reader.FindFirstRow(sample) is not { } first)
        {
            return null;
        }

        HeaderRow.Apply(sample[..first], format.Dialect, reader._table, vectors);
        reader.WarnOfEarlierTable(sample[..first]);
        reader.ReadRows(sample.Skip(first).Concat(Rest()), first, limits);
        ClockColumns.Settle(reader._table, format.Dialect.Split(sample[first]), options.MinutesAndSeconds);
        return reader._table;
    }

    /// <summary>The index of the first of a run of rows.</summary>
    private int? FindFirstRow(List<string> sample)
    {
        var classified = sample.Select((line, index) => (Index: index, Text: line, Kind: Classify(line, out _)));
        var lines = classified
            .Where(line =>
                line.Kind != LineKind.Blank && (line.Kind != LineKind.Row || line.Text.Any(char.IsAsciiDigit))
            )
            .ToArray();

        bool StartsRun(int at) => lines.Skip(at).Take(MinRun).All(line => line.Kind == LineKind.Row);

        // Settings such as "Delta_X 0.002" can pass for rows with a label, above a header and rows that have none.
        bool IsKeyed(int at) => char.IsLetter(lines[at].Text[0]);
        int plain = Enumerable.Range(0, lines.Length).FirstOrDefault(at => !IsKeyed(at) && StartsRun(at));
        if (
            plain > 0
            && lines[plain - 1].Kind == LineKind.Text
            && Enumerable.Range(0, plain).All(at => lines[at].Kind != LineKind.Row || IsKeyed(at))
        )
        {
            lines = lines[(plain - 1)..];
        }

        // A damaged row near the top belongs to the data, where it is reported, and not to the header.
        bool IsData(int at) =>
            lines[at].Kind == LineKind.Row
            || (
                lines[at].Kind == LineKind.Malformed
                && !HeaderRow.CouldBeNames(_format.Dialect.Split(lines[at].Text), _format.Dialect)
            );

        int firstRow = Array.FindIndex(lines, line => line.Kind == LineKind.Row);
        int start = Enumerable.Range(0, lines.Length).FirstOrDefault(StartsRun, firstRow);
        if (start < 0)
        {
            return null;
        }

        while (start > 0 && IsData(start - 1))
        {
            start--;
        }

        // pandas names unnamed columns 0, 1, 2…
        string[] top = [.. _format.Dialect.Split(lines[start].Text).SkipWhile(field => field.Length == 0)];
        bool countsUp = top.Length > 1 && top.Index().All(field => field.Item == Invariant($"{field.Index}"));
        bool isHeader = countsUp && start + 1 < lines.Length && lines[start + 1].Text.Contains('.');
        if (isHeader && top.Length < _row.Length)
        {
            _table.Columns[0].Name = "index";
        }

        Array.Clear(_firstTicks);
        return lines[isHeader ? start + 1 : start].Index;
    }

    private void ReadRows(IEnumerable<string> lines, int linesBefore, ReadLimits limits)
    {
        (int Number, string? Fault)? broken = null;
        int number = linesBefore;
        int prose = 0;
        int pendingProse = 0;
        int otherTable = 0;
        bool isOtherTable = false;
        foreach (string line in lines)
        {
            number++;
            switch (Classify(line, out string? fault))
            {
                case LineKind.Row when isOtherTable:
                    otherTable = otherTable == 0 ? number : otherTable;
                    break;
                case LineKind.Malformed when pendingProse > 0 && !HasShapeOfRow(line):
                    otherTable = otherTable == 0 && IsAllNumbers(line) ? number : otherTable;
                    break;
                case LineKind.Row when broken is { } earlier:
                    throw new InputException(Invariant($"{_table.Origin}, line {earlier.Number}: {earlier.Fault}"));
                case LineKind.Row:
                    limits.AddValues(_table.Origin, _row.Length);
                    _table.Lines.Add(number);
                    for (int i = 0; i < _row.Length; i++)
                    {
                        _table.Columns[i].Values.Add(_row[i]);
                    }

                    if (pendingProse > 0)
                    {
                        _table.SeriesStarts.Add(_table.Rows - 1);
                        prose = prose == 0 ? pendingProse : prose;
                        pendingProse = 0;
                    }

                    break;
                case LineKind.Blank:
                    _table.RowsAfterBlank.Add(_table.Rows);
                    break;
                case LineKind.Malformed:
                    broken ??= (number, fault);
                    break;
                case LineKind.Text:
                    pendingProse = pendingProse == 0 ? number : pendingProse;
                    isOtherTable = HeadsOtherTable(line) ?? isOtherTable;
                    break;
            }
        }

        if (prose > 0)
        {
            _table.Warnings.Add(
                Invariant($"Text stands between the rows, first at line {prose}. A new series begins after it.")
            );
        }

        if (otherTable > 0)
        {
            WarnOfOtherTable(otherTable);
        }

        if (broken is { } last)
        {
            _table.Warnings.Add(Invariant($"The rows end before line {last.Number}, which was left out: {last.Fault}"));
        }
    }

    private void WarnOfEarlierTable(List<string> preamble)
    {
        bool[] numeric = [.. preamble.Select(line => Classify(line, out _) != LineKind.Blank && IsAllNumbers(line))];
        int run = numeric.AsSpan().IndexOf([.. Enumerable.Repeat(true, MinRun)]);
        Array.Clear(_firstTicks);
        if (run >= 0)
        {
            WarnOfOtherTable(run + 1);
        }
    }

    private void WarnOfOtherTable(int line) =>
        _table.Warnings.Add(Invariant($"Rows of numbers with other columns, from line {line}, were left out."));

    /// <summary>
    /// For the line that was classified last. Among prose, as in a simulator's log, only such a line is a broken row.
    /// </summary>
    private bool HasShapeOfRow(string line) => HasRowWidth(line) && !char.IsLetter(line.TrimStart()[0]);

    private bool IsAllNumbers(string line) =>
        _fields.Count > 1 && _fields.TrueForAll(field => _format.Dialect.TryNumber(line.AsSpan()[field], out _));

    /// <summary>A log may hold tables of the same width under other names. Null if the line heads none.</summary>
    private bool? HeadsOtherTable(string line)
    {
        string[] names = _format.Dialect.Split(line);
        bool isHeader = names.Length == _row.Length && names.Length > 1 && names[0] == _table.Columns[0].Name;
        return isHeader ? !names.SequenceEqual(_table.Columns.Select(column => column.Name ?? "")) : null;
    }

    /// <summary>Also leaves a row's values in <see cref="_row"/>.</summary>
    private LineKind Classify(string line, out string? fault)
    {
        fault = null;
        _format.Dialect.Split(line, _fields);
        if (_fields.Count == 0 || Dialect.IsComment(line))
        {
            return LineKind.Blank;
        }

        int numbers = 0;
        int wrong = 0;
        for (int i = 0; i < _row.Length; i++)
        {
            ReadOnlySpan<char> field = i < _fields.Count ? line.AsSpan()[_fields[i]] : [];
            if (TryValue(i, field, out _row[i]))
            {
                numbers += _format.Kinds[i] == ColumnKind.Text ? 0 : 1;
            }
            else if (Dialect.IsMissing(field))
            {
                _row[i] = double.NaN;
            }
            else
            {
                wrong++;
                fault ??=
                    Invariant($"{field.ToString().Quoted()} in column {i + 1} is not a ")
                    + Invariant(
                        $"{(_format.Kinds[i] == ColumnKind.DateTime ? "date like those above it" : "number")}."
                    );
            }
        }

        if (!HasRowWidth(line))
        {
            fault = Invariant($"this row has {_fields.Count} fields, where the others have {_row.Length}.");
        }

        if (fault is null)
        {
            return numbers > 0 || IsAllMissing(line) ? LineKind.Row : LineKind.Text;
        }

        bool isMostlyNumbers = numbers > 0 && numbers >= wrong;
        bool isMistypedNumber = wrong == 1 && _row.Length == 1 && char.IsAsciiDigit(line.Trim()[0]);
        return isMostlyNumbers || isMistypedNumber ? LineKind.Malformed : LineKind.Text;
    }

    private bool IsAllMissing(string line) => _fields.TrueForAll(field => Dialect.IsMissing(line.AsSpan()[field]));

    /// <summary>A short row is whole only if its delimiters are there, with nothing between them.</summary>
    private bool HasRowWidth(string line)
    {
        if (_fields.Count >= _format.Shortest)
        {
            return _fields.Count <= _row.Length;
        }

        char delimiter = _format.Dialect.Delimiter;
        return delimiter != ' ' && line.AsSpan().Count(delimiter) >= _format.Shortest - 1;
    }

    private bool TryValue(int column, ReadOnlySpan<char> field, out double value)
    {
        value = double.NaN;
        switch (_format.Kinds[column])
        {
            case ColumnKind.Number:
                return _format.Dialect.TryNumber(field, out value);
            case ColumnKind.DateTime when _format.DateFormats[column]!.TryRead(field, out long ticks):
                value = (double)(ticks - (_firstTicks[column] ??= ticks)) / TimeSpan.TicksPerSecond;
                return true;
            case ColumnKind.Text when !field.IsEmpty:
                // A column with more labels than this cannot be naming series, so they need not be told apart.
                var known = _labels.GetAlternateLookup<ReadOnlySpan<char>>();
                if (_labels.Count < MaxLabels && !known.ContainsKey(field))
                {
                    _words.Add(field.ToString());
                    _labels.Add(_words[^1], _labels.Count);
                }

                value = known.TryGetValue(field, out int label) ? label : -1;
                return true;
            default:
                return false;
        }
    }
}
