using Finde.Core.Data;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Numerics;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Discovery.Writing;

/// <summary>The sentences with which a verdict explains itself, and says what data would settle it.</summary>
internal sealed class Reasons(Findings findings)
{
    public const string OneDrivenColumn =
        "A state of one column that changes has no room for a law, and only for a balance.";

    /// <summary>Fewer rows leave nothing to test a fit on.</summary>
    private const int MinRows = 16;

    /// <summary>With more noise than this share of the motion, finding nothing says nothing.</summary>
    private const double MaxNoise = 0.35;

    private const double MinLossToMention = 1e-3;

    /// <summary>A network learns a law only from about so many of its levels.</summary>
    private const int AmpleSeries = 20;

    private Observations Data => findings.Data;

    /// <summary>Null if there are enough rows to test a formula on.</summary>
    public static string? NotToTest(Measurements measurements) =>
        measurements.Trajectories.Rows is < MinRows and int rows
            ? Invariant($"{rows} rows are too few. Record at least {MinRows}, and better some thousands, ")
                + "in several series from different starts."
            : null;

    /// <summary>Null if laws can be looked for in the measurements.</summary>
    public static string? NotToLook(Measurements measurements)
    {
        const string OneColumn =
            "One column that changes cannot conserve anything. Add the rest of the state; "
            + "if it is a position, --velocities estimates its rate.";
        return NotToTest(measurements) ?? (measurements.State.Length < 2 ? OneColumn : null);
    }

    /// <summary>Why finding nothing does not show that there is nothing. Null if it does.</summary>
    public string? NotToCountZero()
    {
        if (!(Data.NoiseShare <= MaxNoise))
        {
            return Invariant($"The noise is {Data.NoiseShare:0%} of how far the state moves, ")
                + "and would hide a drift. Measure more precisely, sample more often, "
                + "or record longer series.";
        }

        if (!findings.IsOneCurve)
        {
            return null;
        }

        return Data.Motion is { IsOneCurve: true, IsRecurrent: false }
            ? "One short series proves only the simplest laws, and this one shows none. "
                + "Record several series from different starts, or a much longer one."
            : "All of the data lies on one curve, and any equation of that curve looks conserved. "
                + "Record several series from different starts.";
    }

    /// <param name="nearestMiss">Null if no proposal came near.</param>
    public string ForCount(Law? nearestMiss) =>
        string.Join(' ', findings.Count == 0 ? ForNone(nearestMiss) : ForSome());

    private IEnumerable<string> ForNone(Law? nearestMiss)
    {
        yield return findings.Evidence.Length > 0
            ? "Neither a formula nor a learned quantity stays constant to within the noise."
            : "No formula stays constant to within the noise.";
        if (findings.Slow.Length > 0)
        {
            yield return "To see a law, record the same motion with less friction or other loss.";
            yield break;
        }

        yield return "If you expect a law, test it with --check, offer its terms with --add-term, or see the nearest misses with --explain.";
        yield return nearestMiss?.Ruling.Objections[0].Rule.Remedy
            ?? (
                Data.Motion.SeriesCount < AmpleSeries
                    ? Invariant(
                        $"To settle it, record the whole state in {AmpleSeries} series or more, from different starts."
                    )
                    : "To settle it, make sure that every part of the state is recorded."
            );
    }

    private IEnumerable<string> ForSome()
    {
        int count = findings.Count;
        yield return count == 1
            ? "One quantity stays constant along every series."
            : Invariant($"{count} independent quantities stay constant along every series.");
        if (count - findings.Readable.Length is > 0 and int learned)
        {
            string how =
                findings.Learned.Length == learned ? "learned, with no formula" : "found with no short formula";
            yield return count == 1
                ? $"It was {how}."
                : Invariant($"Of these, {learned} {(learned == 1 ? "was" : "were")} {how}.");
            yield return "If you can guess a term, offer it with --add-term.";
        }

        if (Data.HiddenLoss > MinLossToMention)
        {
            yield return $"The noise could hide a loss of about {Humanize.Percent(Rounding.ToDigits(Data.HiddenLoss, 1))} over a series.";
        }

        yield return Bound();
    }

    private string Bound()
    {
        if (findings.Count == Data.Dimension - 1)
        {
            return Invariant($"A moving state of {Data.Dimension} elements can have no more.");
        }

        if (findings.IsOneCurve)
        {
            return "This is a lower bound: one curve proves only the simplest laws. Record more series, "
                + "from different starts.";
        }

        return findings.Evidence is [.., var largest]
            ? Invariant($"This is a lower bound: models with K up to {largest.K} found no more.")
            : "This is a lower bound.";
    }
}
