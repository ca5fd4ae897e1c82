using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery;

/// <summary>A quantity that changes slowly, and how fast it decays.</summary>
internal sealed record SlowQuantity(Proposal Proposal, double DecayRate, Quantity Quantity);

/// <summary>
/// Finds what would be conserved but for a weak loss. It fits sums as for laws, on series from which a straight line
/// has been taken over each turn or two.
/// </summary>
internal sealed class SlowQuantities(Observations data, TermBuilder terms, ParallelOptions parallel)
{
    /// <summary>The most that a quantity may swing about its trend, beside the noise.</summary>
    private const double MaxRipple = 0.08;

    /// <summary>One that loses more than this in a turn is simply not conserved.</summary>
    private const double MaxLossPerTurn = 0.5;

    /// <summary>
    /// A loss leaves a ripple of about this share of what it takes in a turn. Terms that only cancel that ripple are no
    /// part of the quantity.
    /// </summary>
    private const double RipplePerLoss = 0.1;

    /// <summary>
    /// A further term must cut the ripple by about a third: this is the logarithm of that factor, for each unit of
    /// cost.
    /// </summary>
    private const double GainPerCost = 0.08;

    private const int MaxTerms = 8;
    private const int MaxLibraryTerms = 130;
    private const int MaxFound = 3;
    private const double WindowTurns = 1.5;
    private const double MinIndependence = 0.3;

    /// <summary>The share of the series in which the change must go the same way.</summary>
    private const double MinAgreement = 0.9;

    /// <summary>From turn to turn, the height must follow the time at least this closely.</summary>
    private const double MinSteadiness = 0.93;

    /// <summary>
    /// Over a few turns some formula always creeps one way, and each free number makes that likelier.
    /// </summary>
    private const double MinTurns = 3;
    private const double TurnsPerNumber = 3.5;

    private readonly ConservationTest _test = new(data);

    private double RowsPerTurn => data.Motion.RowsPerTurn / data.Stride;

    /// <param name="laws">What is conserved already, and so no news.</param>
    public List<SlowQuantity> Run(IReadOnlyList<Law> laws)
    {
        List<SlowQuantity> found = [];
        if (!data.Motion.IsRecurrent || laws.Count >= data.Dimension - 1)
        {
            return found;
        }

        var table = new TermTable(data, (int)(WindowTurns * RowsPerTurn));
        int maxTerms = Math.Min(MaxLibraryTerms, table.DegreesOfFreedom / 3);
        Expression[][] all = [.. terms.Libraries, .. terms.Libraries.SelectMany(terms.Multipliers.SmallLibrary)];
        TermBasis[] libraries = parallel.Map(all.Where(library => library.Length <= maxTerms), library =>
            TermBasis.Of(table, library)
        );
        while (found.Count < MaxFound && laws.Count + found.Count < data.Dimension - 1)
        {
            Proposal[] earlier = [.. laws.Select(law => law.Proposal), .. found.Select(slow => slow.Proposal)];
            KnownDirections onTable = KnownDirections.Of(earlier.Select(proposal => table.Gradient(proposal.Fitted)));
            KnownDirections known = KnownDirections.Of([
                .. laws.Select(law => law.Quantity.Gradient),
                .. found.Select(slow => slow.Quantity.Gradient),
            ]);
            var examined = parallel.Map(libraries, basis => Examine(basis.Excluding(onTable), known));
            if (examined.SelectMany(one => one).OrderBy(one => one.Score).FirstOrDefault().Quantity is not { } best)
            {
                break;
            }

            found.Add(best);
        }

        return found;
    }

    private List<(SlowQuantity Quantity, double Score)> Examine(TermBasis basis, KnownDirections known)
    {
        // A fit to a quantity that is not conserved supports two or three digits.
        const double RoundingSlack = 0.02;
        List<(SlowQuantity, double)> slow = [];
        List<WeightedSum> sums = new SparseRegression(basis, MaxRipple).Run(parallel.CancellationToken) ?? [];
        foreach (
            WeightedSum sum in sums.Where(sum => sum.Terms.Length <= MaxTerms && basis.Drift(sum) < 2 * MaxRipple)
                .Take(MaxFound)
        )
        {
            Proposal proposal = Proposal.Of(basis, sum, slack: RoundingSlack);
            Quantity quantity = Quantity.Of(proposal.Fitted, data.Pooled, data);
            if (
                _test.Assess(quantity, _test.Scale(quantity, proposal.Spread), known, 1)
                    is not { Independence: > MinIndependence } assessment
                || DecayRate(proposal, quantity) is not { } rate
            )
            {
                continue;
            }

            double lossPerTurn = Math.Abs(rate) * RowsPerTurn * data.Pooled.Series[0].Intervals.Median();
            bool isSlow =
                assessment.Trend > assessment.Refuted / 2
                && lossPerTurn < MaxLossPerTurn
                && lossPerTurn > Observations.SimulatorError;
            bool isSeenOften =
                data.Motion.Turns * data.Motion.SeriesCount
                >= MinTurns + TurnsPerNumber * proposal.Complexity.FreeNumbers;
            if (
                isSlow
                && isSeenOften
                && data.Motion.Recurs(proposal.Fitted.Variables())
                && !proposal.Complexity.IsSeries
            )
            {
                double ripple = Math.Max(basis.Drift(sum), RipplePerLoss * lossPerTurn);
                slow.Add(
                    (
                        new(proposal, Rounding.ToDigits(rate, 2), quantity),
                        Math.Log(ripple) + GainPerCost * proposal.Cost
                    )
                );
            }
        }

        return slow;
    }

    /// <summary>
    /// The middle series' slope of the logarithm of the height above rest, which is taken as the series' mean state.
    /// Null unless the series agree.
    /// </summary>
    private double? DecayRate(Proposal proposal, Quantity quantity)
    {
        SeriesTable series = data.Pooled;
        List<double> steadiness = [];

        double Rate(Range range)
        {
            double rest = proposal.Fitted.Value([.. series.Columns.Select(column => column[range].Mean())]);
            int rows = (int)Math.Clamp(RowsPerTurn, 1, Math.Max(1, series.Times[range].Length / 2));

            double[] ByTurn(double[] values) =>
                [.. values[range].Chunk(rows).Where(turn => turn.Length == rows).Select(turn => turn.Mean())];

            double[] heights = [.. ByTurn(quantity.Values).Select(value => Math.Abs(value - rest))];
            double[] times = ByTurn(series.Times);
            double[] logarithms = Array.ConvertAll(heights, Math.Log);
            steadiness.Add(Math.Abs(Correlation.Pearson(times, logarithms)));
            return -MathNet.Numerics.Fit.Line(times, logarithms).B;
        }

        double[] rates = [.. series.Ranges.Select(Rate).Where(double.IsFinite)];
        double median = rates.Median();
        bool agree = rates.Count(rate => rate * median > 0) >= MinAgreement * series.Ranges.Length;
        return agree && steadiness.Median() > MinSteadiness ? median : null;
    }
}
