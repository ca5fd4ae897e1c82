using MathNet.Numerics.Statistics;

namespace Finde.Core.Data.Files;

/// <summary>How a column moves down its table. The guesses rest on these tests, and on names.</summary>
internal static class ColumnShapes
{
    /// <summary>The rows, from the top, that such judgements are made on.</summary>
    public const int SampleRows = 20_000;

    /// <summary>Time moves one way in at least this share of its steps. The rest allows for restarts.</summary>
    private const double MinMonotoneShare = 0.75;

    /// <summary>
    /// An even column has this share of its steps within <see cref="Jitter"/> of the usual one. The rest allows for
    /// dropped frames.
    /// </summary>
    private const double MinEvenShare = 0.6;
    private const double Jitter = 0.02;

    /// <summary>A column that marks runs changes in fewer than this share of its rows.</summary>
    private const double MaxChangeShare = 0.2;

    /// <summary>Fewer rounds of labels than this may repeat by chance.</summary>
    private const int MinRounds = 3;

    /// <summary>The successive rows of each series.</summary>
    public static IEnumerable<(int Before, int After)> Pairs(this Column column, Column? series) =>
        Enumerable
            .Range(0, Math.Min(SampleRows, column.Values.Count))
            .GroupBy(row => series?.Values[row] ?? 0)
            .SelectMany(rows => rows.Zip(rows.Skip(1)));

    /// <summary>The changes from row to row within each series.</summary>
    public static double[] Steps(this Column column, Column? series = null) =>
        [.. column.Pairs(series).Select(rows => column.Change(rows.Before, rows.After)).Where(double.IsFinite)];

    public static bool OnlyRises(this Column column, Column? series = null) =>
        column.Steps(series) is [_, _, ..] steps && Array.TrueForAll(steps, step => step > 0);

    public static bool MovesOneWay(this Column column, Column? series = null)
    {
        double[] moves = [.. column.Steps(series).Where(step => step != 0)];
        int oneWay = Math.Max(moves.Count(step => step > 0), moves.Count(step => step < 0));
        return moves.Length > 0 && oneWay >= MinMonotoneShare * moves.Length;
    }

    /// <summary>The steps in which it stands still, or goes against its usual way.</summary>
    public static int Stalls(this Column column, Column? series)
    {
        double[] steps = column.Steps(series);
        return Math.Min(steps.Count(step => step <= 0), steps.Count(step => step >= 0));
    }

    /// <summary>The usual step of a column that rises evenly, or null for any other.</summary>
    public static double? EvenStep(this Column column, Column? series = null)
    {
        double[] steps = column.Steps(series);
        double usual = steps.Median();
        bool rises = usual > 0 && steps.Count(step => step > 0) >= MinMonotoneShare * steps.Length;
        bool isEven = steps.Count(step => Math.Abs(step / usual - 1) < Jitter) >= MinEvenShare * steps.Length;
        return rises && isEven ? usual : null;
    }

    /// <summary>The whole number by which a column usually rises, or null if it is no counter.</summary>
    public static double? Stride(this Column column) =>
        column.Kind != ColumnKind.DateTime && column.EvenStep() is { } step && double.IsInteger(step) ? step : null;

    /// <summary>Whether each value stands in two rows or more on average.</summary>
    public static bool Repeats(this Column column) =>
        2 * column.Values.Take(SampleRows).Distinct().Count(double.IsFinite)
        <= Math.Min(SampleRows, column.Values.Count);

    public static bool HoldsLabels(this Column column) =>
        column.Values.Take(SampleRows).All(value => double.IsNaN(value) || double.IsInteger(value)) && column.Repeats();

    /// <summary>The rows, of the whole table, whose value is not that of the row before.</summary>
    public static IEnumerable<int> Changes(this Column column) =>
        Enumerable.Range(1, column.Values.Count - 1).Where(row => Math.Abs(column.Change(row - 1, row)) > 0);

    public static bool ChangesSeldom(this Column column) =>
        !column.Changes().Skip((int)(MaxChangeShare * (column.Values.Count - 1))).Any();

    /// <summary>The number of rows after which its values repeat, or null if they do not take turns.</summary>
    public static int? Period(this Column column)
    {
        NumberList values = column.Values;
        int period = Enumerable.Range(1, values.Count / MinRounds).FirstOrDefault(row => values[row] == values[0]);
        return period > 1 && values.Skip(period).SequenceEqual(values.Take(values.Count - period)) ? period : null;
    }
}
