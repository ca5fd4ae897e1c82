using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data;

/// <summary>The steps that a model is not asked to cross, since its solver's steps are sized for the usual one.</summary>
/// <param name="UsualStep">The median.</param>
/// <param name="KeepsLongSteps">
/// Whether a long step is a gap only where it stands alone. A run of them is a slower pace, as with logarithmic times.
/// </param>
internal sealed record Gaps(double UsualStep, bool KeepsLongSteps)
{
    /// <summary>A step is long beyond so many usual ones. A few dropped frames stay within it.</summary>
    private const double MaxRatio = 4;

    /// <summary>Fewer rows than this share are strays between dropped frames, and no part of the motion.</summary>
    private const double StrayShare = 0.05;

    /// <summary>Whether leaving every long step out would lose a part of the motion, which keeping their runs does not.</summary>
    public static bool CallForLongSteps(Trajectories whole)
    {
        var every = new Gaps(whole.MedianStep(), KeepsLongSteps: false);
        int saved = every.LostRows(whole).Count() - (every with { KeepsLongSteps = true }).LostRows(whole).Count();
        return saved > StrayShare * whole.Rows;
    }

    /// <summary>The stretches of two states or more between gaps. All of the data, if that leaves none.</summary>
    public Trajectories Split(Trajectories all)
    {
        Series[] pieces = [.. all.Series.SelectMany(series => series.SplitAtGaps(step => IsGap(series, step)))];
        return pieces.Length > 0 ? new(pieces) : all;
    }

    /// <summary>Says which rows <see cref="Split"/> leaves out, and why. Null if it leaves out none.</summary>
    public string? Note(Trajectories whole)
    {
        double[] times = [.. LostRows(whole)];
        if (times.Length == 0)
        {
            return null;
        }

        string share = Humanize.Percent((double)times.Length / whole.Rows);
        string remedy = !KeepsLongSteps && CallForLongSteps(whole) ? " long-steps: true uses them." : "";
        return Invariant($"{times.Length} of {whole.Rows} rows ({share}) are left out of training and of the scores, ")
            + Invariant($"the earliest {times.Min():G3} after its series begins. ")
            + Invariant($"Each is over {MaxRatio} usual steps of {UsualStep:G3} from its neighbours.{remedy}");
    }

    /// <summary>The time in its series of each row that has a gap on every side.</summary>
    private IEnumerable<double> LostRows(Trajectories whole) =>
        from series in whole.Series
        where series.Intervals.Any(interval => interval > MaxRatio * UsualStep)
        from row in series.Times().Index()
        where
            (row.Index == 0 || IsGap(series, row.Index - 1)) && (row.Index == series.Steps || IsGap(series, row.Index))
        select row.Item;

    private bool IsGap(Series series, int step)
    {
        double[] intervals = series.Intervals;
        double beside = Math.Max(intervals.ElementAtOrDefault(step - 1), intervals.ElementAtOrDefault(step + 1));
        return intervals[step] > MaxRatio * (KeepsLongSteps ? Math.Max(UsualStep, beside) : UsualStep);
    }
}
