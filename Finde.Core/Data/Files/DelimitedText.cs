using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Reads rows of numbers from lines of text, in one pass, skipping whatever stands before and after them.</summary>
internal sealed class DelimitedText
{
    private const int SampleLines = 2000;
    private const int SampleCharacters = 1 << 19;
    private const int MaxLabels = 1_000_000;

    private readonly RowFormat _format;
    private readonly RawTable _table;
    private readonly List<Range> _fields = [];
    private readonly double[] _row;
    private readonly long?[] _firstTicks;
    private readonly Dictionary<string, int> _labels = [];

    private DelimitedText(string origin, string layout, RowFormat format)
    {
        _format = format;
        _row = new double[format.Kinds.Length];
        _firstTicks = new long?[format.Kinds.Length];
        _table = new RawTable(origin, layout, [.. format.Kinds.Select(kind => new Column(kind))]);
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

        if (RowFormat.Detect(origin, sample, options.DecimalComma, delimiter) is not { } format)
        {
            return null;
        }

        IEnumerable<string> Rest()
        {
            while (source.MoveNext())
            {
                yield return source.Current;
            }
        }

        var reader = new DelimitedText(origin, layout(format.Dialect), format);
        if (format.Kinds.Length > ReadLimits.MaxColumns)
        {
            throw reader._table.Error(
                Invariant(
                    $"it has more than the limit of {ReadLimits.MaxColumns} columns. Each row must be one moment in time."
                )
            );
        }

        if (reader.FindFirstRow(sample) is not { } first)
        {
            return null;
        }

        HeaderRow.Apply(sample[..first], format.Dialect, reader._table);
        reader.ReadRows(sample.Skip(first).Concat(Rest()), first, limits);
        return reader._table;
    }

    /// <summary>The first of a run of rows. Metadata above the header may hold numbers too, but seldom three lines of just this shape.</summary>
    private int? FindFirstRow(List<string> sample)
    {
        (int Index, LineKind Kind, string? Fault)[] lines =
        [
            .. sample
                .Select((line, index) => (index, Classify(line, out string? fault), fault))
                .Where(line =>
                    line.Item2 != LineKind.Blank
                    && (line.Item2 != LineKind.Row || sample[line.index].Any(char.IsAsciiDigit))
                ),
        ];
        int start = Enumerable
            .Range(0, lines.Length)
            .FirstOrDefault(at => lines.Skip(at).Take(3).All(line => line.Kind == LineKind.Row), -1);
        start = start < 0 ? Array.FindIndex(lines, line => line.Kind == LineKind.Row) : start;
        if (start < 0)
        {
            return null;
        }

        // A damaged row near the top belongs to the data, where it is reported, and not to the header.
        while (
            start > 0
            && (
                lines[start - 1].Kind == LineKind.Row
                || (
                    lines[start - 1].Kind == LineKind.Malformed
                    && !HeaderRow.CouldBeNames(_format.Dialect.Split(sample[lines[start - 1].Index]), _format.Dialect)
                )
            )
        )
        {
            start--;
        }

        // pandas names unnamed columns 0, 1, 2…
        string[] top = [.. _format.Dialect.Split(sample[lines[start].Index]).SkipWhile(field => field.Length == 0)];
        bool numbered =
            top.Length > 1
            && top.Index().All(field => field.Item == Invariant($"{field.Index}"))
            && start + 1 < lines.Length
            && sample[lines[start + 1].Index].Contains('.');
        if (numbered && top.Length < _row.Length)
        {
            _table.Columns[0].Name = "index";
        }

        Array.Clear(_firstTicks);
        return lines[numbered ? start + 1 : start].Index;
    }

    private void ReadRows(IEnumerable<string> lines, int linesBefore, ReadLimits limits)
    {
        (int Number, string? Fault)? broken = null;
        int number = linesBefore;
        int prose = 0;
        int pendingProse = 0;
        foreach (string line in lines)
        {
            number++;
            switch (Classify(line, out string? fault))
            {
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
                case LineKind.Text when pendingProse == 0:
                    pendingProse = number;
                    break;
            }
        }

        if (prose > 0)
        {
            _table.Warnings.Add(
                Invariant($"Text stands between the rows, first at line {prose}. A new series begins after it.")
            );
        }

        if (broken is { } last)
        {
            _table.Warnings.Add(Invariant($"The rows end before line {last.Number}, which was left out: {last.Fault}"));
        }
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
                fault ??= Invariant(
                    $"{field.ToString().Quoted()} in column {i + 1} is not a {(_format.Kinds[i] == ColumnKind.DateTime ? "date like those above it" : "number")}."
                );
            }
        }

        // A short row is whole only if its delimiters are there, with nothing between them.
        bool fits =
            _fields.Count <= _row.Length
            && (
                _fields.Count >= _format.Shortest
                || (
                    _format.Dialect.Delimiter != ' '
                    && line.AsSpan().Count(_format.Dialect.Delimiter) >= _format.Shortest - 1
                )
            );
        fault = fits ? fault : Invariant($"this row has {_fields.Count} fields, where the others have {_row.Length}.");
        return fault is null
                ? (
                    numbers > 0 || _fields.TrueForAll(field => Dialect.IsMissing(line.AsSpan()[field]))
                        ? LineKind.Row
                        : LineKind.Text
                )
            : numbers > 0 && numbers >= wrong ? LineKind.Malformed
            : wrong == 1 && _row.Length == 1 && char.IsAsciiDigit(line.Trim()[0]) ? LineKind.Malformed
            : LineKind.Text;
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
                value =
                    known.TryGetValue(field, out int label) ? label
                    : _labels.Count < MaxLabels ? known[field] = _labels.Count
                    : -1;
                return true;
            default:
                return false;
        }
    }
}
