using Finde.Core.Data;
using Finde.Core.Discovery.Observed;
using Finde.Core.Discovery.Search;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Discovery;

/// <summary>The sentences with which a verdict explains itself, and says what would help.</summary>
/// <param name="isOneCurve">Whether all of the data lies on one curve.</param>
internal sealed class Reasons(Observations data, bool isOneCurve)
{
    /// <summary>Fewer rows leave nothing to test a fit on.</summary>
    private const int MinRows = 16;

    /// <summary>With more noise than this share of the motion, finding nothing says nothing.</summary>
    private const double MaxNoise = 0.35;

    private const double MinLossToMention = 1e-3;

    /// <summary>Null if the measurements can be searched.</summary>
    public static string? NotToSearch(Measurements measurements)
    {
        int rows = measurements.Trajectories.Rows;
        if (rows < MinRows)
        {
            return Invariant($"{rows} rows are too few. Record at least {MinRows}, and better some thousands, ")
                + "in several series from different starts.";
        }

        return measurements.Columns.Count < 2
            ? "One column that changes cannot conserve anything. Add the rest of the state; "
                + "if it is a position, --velocities estimates its rate."
            : null;
    }

    /// <summary>Why a search that found nothing does not show that there is nothing. Null if it does.</summary>
    public string? NotToCountZero()
    {
        if (!(data.NoiseShare <= MaxNoise))
        {
            return Invariant($"The noise is {data.NoiseShare:0%} of how far the state moves, ")
                + "and would hide a drift. Measure more precisely, sample more often, "
                + "or record longer series.";
        }

        if (!isOneCurve)
        {
            return null;
        }

        return data.Motion is { IsOneCurve: true, IsRecurrent: false }
            ? "One short series proves only the simplest laws, and this one shows none. "
                + "Record several series from different starts, or a much longer one."
            : "All of the data lies on one curve, and any equation of that curve looks conserved. "
                + "Record several series from different starts.";
    }

    /// <param name="formulas">How many of the count have one.</param>
    /// <param name="largestK">Of the models that were trained, if any were.</param>
    /// <param name="unproven">Formulas that hold, but may be true of this curve alone.</param>
    public string ForCount(int count, int formulas, int? largestK, string[] unproven)
    {
        List<string> sentences = [Found(count)];
        int learned = count - formulas;
        if (learned > 0)
        {
            sentences.Add(
                count == 1
                    ? "It was learned, with no formula."
                    : Invariant($"Of these, {learned} {(learned == 1 ? "was" : "were")} learned, with no formula.")
            );
        }

        if (count > 0 && data.HiddenLoss > MinLossToMention)
        {
            sentences.Add(
                "The noise could hide a loss of about "
                    + $"{Humanize.Percent(FormulaWriter.Round(data.HiddenLoss, 1))} over a series."
            );
        }

        sentences.Add(Bound(count, largestK));
        if (unproven.Length > 0)
        {
            sentences.Add($"These hold too, but may be true of this curve alone: {string.Join("; ", unproven)}.");
        }

        return string.Join(' ', sentences);
    }

    private static string Found(int count) =>
        count switch
        {
            0 => "Neither a formula nor a learned quantity stays constant to within the noise.",
            1 => "One quantity stays constant along every series.",
            _ => Invariant($"{count} independent quantities stay constant along every series."),
        };

    private string Bound(int count, int? largestK)
    {
        if (count == data.Dimension - 1)
        {
            return Invariant($"A moving state of {data.Dimension} elements can have no more.");
        }

        if (isOneCurve)
        {
            return "This is a lower bound: one curve proves only the simplest laws. Record more series, "
                + "from different starts.";
        }

        return largestK is null
            ? "This is a lower bound."
            : Invariant($"This is a lower bound: models with K up to {largestK} found no more.");
    }
}
