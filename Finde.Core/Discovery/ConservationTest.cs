using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery;

/// <summary>One quantity on each of a test's samples.</summary>
internal sealed record Candidate(TabulatedFunctions Train, TabulatedFunctions Test, TabulatedFunctions All);

/// <param name="Drift">
/// The typical distance of held-out states from their series' level set, noise included, as a share of how far they
/// travel.
/// </param>
/// <param name="Varies">
/// Whether its level differs from series to series. If not, it only confines the data, as a constraint or an attractor
/// does.
/// </param>
internal sealed record TestOutcome(double Drift, bool IsConserved, bool Varies);

/// <summary>
/// Measurements, split and sampled, with the quantities accepted so far and the standards that a further one must meet.
/// </summary>
internal sealed class ConservationTest
{
    /// <summary>The most systematic drift in a quantity that varies between series, and in one that does not.</summary>
    private const double Loose = 0.01;
    private const double LooseForConstraints = 0.006;

    private GradientSpan _onTest;
    private GradientSpan _onAll;

    public ConservationTest(Measurements data, int seed = 0)
    {
        DataSplit parts = DataSplit.InThree(data.Whole, seed);
        (Mean, double[] deviation) = parts.Train.Moments();
        deviation = Trajectories.Units(deviation);
        double[] noise = [.. data.NoiseLevels.Zip(deviation, (sigma, spread) => sigma / spread)];
        Train = new(parts.Train.Series, deviation, noise);
        Series[] validation = [.. parts.Validation?.Series ?? []];
        Test = new(validation.Length > 0 ? validation : parts.Train.Series, deviation, noise);
        All = new(
            [.. parts.Train.Series.Concat(validation).GroupBy(series => series.Origin).Select(Rejoin)],
            deviation,
            noise
        );
        Report = new(parts.Test.Series, deviation, noise);
        Subsample = new(parts.Train.Series, deviation, noise, maxRows: 300);
        OnTrain = new(Train);
        _onTest = new(Test);
        _onAll = new(All);
        Noise = noise.Median() / Train.WithinSeriesSpread;
    }

    public double[] Mean { get; }

    public StateSample Train { get; }

    /// <summary>A few rows of the training series, for costs that are taken thousands of times.</summary>
    public StateSample Subsample { get; }

    public StateSample Test { get; }

    public StateSample All { get; }

    public GradientSpan OnTrain { get; private set; }

    /// <summary>The middle column's, as a share of how far the state travels.</summary>
    public double Noise { get; }

    /// <summary>
    /// Exact laws are looked for before approximate ones, as far down as the noise lets them be told apart.
    /// </summary>
    public IEnumerable<double> Tolerances =>
        new[] { 1e-5, 1e-3, ConstraintTolerance, Tolerance }
            .Where(tolerance => tolerance >= Noise / 4)
            .Distinct()
            .Order();

    public double Tolerance => Math.Max(Loose, Noise / 2);

    /// <summary>The least angle between a new gradient and the known ones that noise could not fake.</summary>
    public double MinSine => Math.Clamp(15 * Noise, 0.03, 0.5);

    /// <summary>An attractor's sheet can be fitted roughly, so on clean data a constraint must be exact.</summary>
    public double ConstraintTolerance => Math.Clamp(10 * Noise, 1e-3, Math.Max(LooseForConstraints, Noise / 2));

    /// <summary>A test that goes on from here without changing this one.</summary>
    public ConservationTest Copy()
    {
        var copy = (ConservationTest)MemberwiseClone();
        copy.OnTrain = OnTrain.Copy();
        copy._onTest = _onTest.Copy();
        copy._onAll = _onAll.Copy();
        return copy;
    }

    public Candidate Tabulate(Func<StateSample, TabulatedFunctions> on) => new(on(Train), on(Test), on(All));

    public void Accept(Candidate one)
    {
        OnTrain.Add(one.Train);
        _onTest.Add(one.Test);
        _onAll.Add(one.All);
    }

    /// <summary>
    /// It must hold on the held-out series, and on all of the data, where the end of a single series must also agree
    /// with its start.
    /// </summary>
    public TestOutcome Evaluate(Candidate one)
    {
        (double held, double drift) = Excess(one.Test, _onTest);
        (double overall, _) = Excess(one.All, _onAll);
        bool varies =
            _onAll.UnexplainedVariance(one.All)
            > 25 * one.All.Residuals.Average(change => change * change)
                + 1e-8 * Squares(one.All.Gradients, All, _ => 1).Average();
        bool isNew =
            Squares(OnTrain.Orthogonalize(one.Train), Train, _ => 1)
                .Zip(Squares(one.Train.Gradients, Train, _ => 1), (free, whole) => Math.Sqrt(free / whole))
                .Median()
            >= MinSine / 2;
        return new TestOutcome(
            drift,
            isNew && Math.Max(held, overall) <= (varies ? Tolerance : ConstraintTolerance),
            varies
        );
    }

    /// <summary>The share of a quantity's gradient, as a sine, that lies outside the accepted ones' span.</summary>
    public double Novelty(Candidate one) =>
        Math.Sqrt(
            Squares(OnTrain.Orthogonalize(one.Train), Train, _ => 1).Sum()
                / Squares(one.Train.Gradients, Train, _ => 1).Sum()
        );

    /// <summary>
    /// The drift that noise does not explain, and the whole drift. Medians keep a few steep places from vouching for
    /// all the rest.
    /// </summary>
    private (double Unexplained, double Whole) Excess(TabulatedFunctions one, GradientSpan known)
    {
        StateSample sample = one.Sample;
        double variance = Spans.Dot(one.Residuals, one.Residuals) / sample.Rows;
        double[] noise = Squares(one.Gradients, sample, i => sample.Noise[i]);
        double explained = (1.25 + 3 * Math.Sqrt(2.0 / sample.Rows)) * Math.Min(noise.Average(), 36 * noise.Median());
        return (
            Math.Sqrt(Math.Max(0, variance - explained) / Squares(known.Orthogonalize(one), sample, _ => 1).Median())
                / All.WithinSeriesSpread,
            Math.Sqrt(variance / Squares(one.Gradients, sample, _ => 1).Average()) / All.WithinSeriesSpread
        );
    }

    private static double[] Squares(double[] gradients, StateSample sample, Func<int, double> weight) =>
        [
            .. gradients
                .Chunk(sample.Dimension)
                .Select(gradient => gradient.Select((value, i) => value * weight(i)).Sum(value => value * value)),
        ];

    /// <summary>The test series, on which a formula's drift is reported once it has been chosen.</summary>
    public StateSample Report { get; }

    public double DriftOnTestSeries(Expression formula) =>
        Excess(TabulatedFunctions.Of(Report, [formula]), new GradientSpan(Report)).Whole;

    private static Series Rejoin(IEnumerable<Series> parts) =>
        Series.Join([.. parts.Select(part => part with { GapBefore = part.Intervals[0] })]);
}
