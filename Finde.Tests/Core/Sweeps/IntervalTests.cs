using Finde.Core.Numerics;
using Finde.Core.Sweeps;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Sweeps;

/// <summary>
/// Simulated sweeps, in which a score is the sum of a seed's effect, a series' effect, and noise of their own.
/// </summary>
public class IntervalTests
{
    private const int Repeats = 1500;
    private const double TrueVpt = 0.5;
    private const double MedianError = 1e-8;

    /// <summary>
    /// The seeds and the series; then the deviations of the effects of seeds, of series, and of their pairs.
    /// </summary>
    public static TheoryData<int, int, double, double, double> Designs =>
        new()
        {
            { 5, 50, 0.03, 0.08, 0.08 },
            { 5, 10, 0.03, 0.08, 0.08 },
            { 3, 50, 0.03, 0.08, 0.08 },
            { 3, 50, 0.08, 0.01, 0.01 },
            { 5, 50, 0.08, 0.01, 0.01 },
            { 5, 50, 0.002, 0.1, 0.01 },
            { 5, 50, 0, 0, 0.1 },
            { 2, 50, 0.05, 0.03, 0.05 },
            { 10, 20, 0.05, 0.05, 0.05 },
        };

    [Theory]
    [MemberData(nameof(Designs))]
    public void Intervals_cover_the_truth_and_equal_cells_are_seldom_told_apart(
        int seeds,
        int series,
        double ofSeed,
        double ofSeries,
        double ofPair
    )
    {
        var simulation = new Simulation(seeds, series, ofSeed, ofSeries, ofPair);
        Cell[] cells = [.. Enumerable.Range(0, Repeats).Select(_ => simulation.Draw(gain: 0))];

        static double Share(IEnumerable<bool> events) => events.Average(happened => happened ? 1.0 : 0);

        static bool Covers(CellScore score, double truth) => score.Low <= truth && truth <= score.High;

        Assert.InRange(Share(cells.Select(cell => Covers(cell.Vpt, TrueVpt))), 0.90, 0.99);
        Assert.InRange(Share(cells.Select(cell => Covers(cell.OneStep, simulation.TrueError))), 0.90, 0.99);
        Assert.InRange(Share(cells.Select(cell => cell.Vpt.BeatsBase || cell.OneStep.BeatsBase)), 0, 0.10);
    }

    [Fact]
    public void Pairing_shows_a_gain_that_is_smaller_than_the_scatter_of_the_series()
    {
        var simulation = new Simulation(seeds: 5, series: 50, ofSeed: 0.002, ofSeries: 0.15, ofPair: 0.02);

        Cell[] cells = [.. Enumerable.Range(0, 100).Select(_ => simulation.Draw(gain: 0.025))];

        Assert.All(cells, cell => Assert.True(cell.Vpt.High - cell.Vpt.Median > 0.025));
        Assert.InRange(cells.Count(cell => cell.Vpt.BeatsBase && cell.OneStep.BeatsBase), 90, 100);
    }

    private sealed class Simulation(int seeds, int series, double ofSeed, double ofSeries, double ofPair)
    {
        /// <summary>The logarithm of an error moves this many times as far as the VPT does.</summary>
        private const double LogScale = 6;

        private readonly SweepPlan _plan = TinyPlan("variant=base,dfinde", "k=1", $"seeds={seeds}");
        private SeededRandom _random = new(seeds + series, SeededRandom.Purpose.Batch);

        /// <summary>The median seed's mean over all series, which are log-normal.</summary>
        public double TrueError =>
            MedianError * Math.Exp(LogScale * LogScale * (ofSeries * ofSeries + ofPair * ofPair) / 2);

        /// <summary>The FINDE cell of a new sweep.</summary>
        public Cell Draw(double gain)
        {
            double[] shared = [.. Enumerable.Range(0, series).Select(_ => _random.Normal(0, ofSeries))];
            return Tables.Of(_plan, (trial, row) => Score(row, shared, _random.Normal(trial.K * gain, ofSeed))).Cells[
                1
            ];
        }

        private TrialRow Score(TrialRow row, double[] shared, double own)
        {
            double[] effects = [.. shared.Select(effect => _random.Normal(effect + own, ofPair))];
            float[] vpts = [.. effects.Select(effect => (float)(TrueVpt + effect))];
            float[] errors = [.. effects.Select(effect => (float)(MedianError * Math.Exp(-LogScale * effect)))];
            return row with
            {
                Vpt = vpts.Average(),
                OneStep = errors.Average(),
                VptBySeries = new(vpts),
                OneStepBySeries = new(errors),
            };
        }
    }
}
