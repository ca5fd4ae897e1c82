using Finde.Core.Data;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Preparation;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Balancing;

/// <summary>
/// The series as a balance needs them. A rate is integrated along them, so they have no gaps, and are thinned only where the
/// state moves slowly and nothing drives it.
/// </summary>
internal sealed class Stretches
{
    /// <summary>These bound the time. Finely sampled data keeps more rows, so that it still shows as much motion.</summary>
    private const int MaxSeries = 40;
    private const int UsualRows = 12_000;
    private const int MostRows = 60_000;

    /// <summary>A step of this angle, about 60 rows to a turn, is integrated to better than 1e-4.</summary>
    private const double FineAngle = 0.1;

    /// <summary>A block spans this angle, and so keeps nearly all of the motion.</summary>
    private const double BlockAngle = 0.7;

    /// <summary>The noise of an integral grows with its length, so a window ends after this many blocks.</summary>
    private const int WindowBlocks = 24;

    /// <summary>A step of this many typical ones is a gap. One or two missing rows are bridged.</summary>
    private const double GapSteps = 3.5;

    private const int MinRows = 8;

    private Stretches(Series[] fitted, Series[] validation, Series[] test, double angle)
    {
        Pooled = new([.. fitted, .. validation]);
        Test = test.Length > 0 ? new(test) : Pooled;
        StepAngle = angle;
        int typicalRows = (int)Pooled.Series.Select(series => series.Steps + 1.0).Median();
        BlockRows = (int)Math.Clamp(BlockAngle / angle, 1, Math.Max(1, typicalRows / MinRows));
        Blocks = new(Pooled, BlockRows, WindowBlocks);
        Fitted = Blocks.Of(Enumerable.Range(0, fitted.Length));
    }

    /// <summary>The training series, and then the validation series.</summary>
    public SeriesTable Pooled { get; }

    public SeriesTable Test { get; }

    /// <summary>How far the state moves in a step, as the angle by which an oscillation would turn.</summary>
    public double StepAngle { get; }

    public int BlockRows { get; }

    public int WindowRows => WindowBlocks * BlockRows;

    /// <summary>Of the pooled series.</summary>
    public Blocks Blocks { get; }

    /// <summary>The training series' blocks, which come first.</summary>
    public (int[] Blocks, int DegreesOfFreedom) Fitted { get; }

    /// <returns>Null if no training series is long enough, or the state does not move beyond its noise.</returns>
    public static Stretches? Of(Observations data)
    {
        double angle = data.Motion.Speed / data.Movement;
        if (!(angle > 0 && double.IsFinite(angle)))
        {
            return null;
        }

        int every = (data.Recorded.Series.Count + MaxSeries - 1) / MaxSeries;
        var all = new Trajectories([.. data.Recorded.Series.Where((_, index) => index % every == 0)]);
        bool isDriven = data.Inputs.Length > 0;
        int stride = isDriven ? 1 : (int)Math.Clamp(FineAngle / angle, 1, all.Rows / UsualRows + 1);
        double rows = Math.Clamp(UsualRows * FineAngle / (stride * angle), UsualRows, MostRows);
        double gap = GapSteps * stride * all.MedianStep();

        // An input that jumps leaves a kink in the state, which would pass for a spike.
        Series Prepared(Series series)
        {
            Series first = series.Slice(0, (int)Math.Min(series.Steps, stride * rows / all.Series.Count));
            return (isDriven ? first : Cleaning.WithoutSpikes(first, data.Noise.Bound)).Subsample(stride);
        }

        Series[] Unbroken(Trajectories? part) =>
            [
                .. (part?.Series ?? [])
                    .SelectMany(series => series.SplitAtGaps(gap))
                    .Where(piece => piece.Steps + 1 >= MinRows),
            ];

        Series[] prepared = [.. all.Series.Where(series => series.Steps >= stride * MinRows).Select(Prepared)];
        DataSplit? split =
            prepared.Sum(series => series.Steps) >= DataSplit.MinRows
                ? DataSplit.InThree(new(prepared), data.Seed)
                : null;
        return Unbroken(split?.Train) is { Length: > 0 } fitted
            ? new(fitted, Unbroken(split!.Validation), Unbroken(split.Test), stride * angle)
            : null;
    }
}
