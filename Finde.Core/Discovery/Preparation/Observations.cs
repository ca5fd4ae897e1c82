using System.Collections.Concurrent;
using Finde.Core.Data;
using Finde.Core.Formulas;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Preparation;

/// <summary>
/// Measurements made ready for a discovery: cleaned, thinned and split. The columns are put in an order that their values
/// decide, so no result depends on the file's. The state comes first, then the parameters, and then the inputs.
/// </summary>
internal sealed class Observations
{
    /// <summary>The drift that a careful simulator leaves in a conserved quantity.</summary>
    public const double SimulatorError = 3e-5;

    /// <summary>These bound the time of a discovery, whatever the size of the data.</summary>
    private const int MaxRows = 12_000;
    private const int MaxSeries = 200;

    /// <summary>Thinning keeps this many of a series' first rows, since a transient may last no longer.</summary>
    private const int KeptAtStart = 4;

    /// <summary>However slow the motion is on the whole, it may have brief episodes.</summary>
    private const int MaxSteadyRows = 8;

    /// <summary>
    /// Rounding and a simulator's own error leave at least this much, as a share of a column's deviation.
    /// </summary>
    private const double NoiseFloor = 1e-12;

    /// <param name="seed">Decides which series are held out.</param>
    /// <param name="keepsTestSeries">False where nothing is to be chosen, so that every row can be judged.</param>
    public Observations(Measurements data, int seed, bool keepsTestSeries = true)
    {
        Trajectories all = Cleaning.Unwrap(data.Whole, data.Conditions);
        (double[] mean, double[] deviation) = all.Moments();
        int[] Sorted(int[]? columns) => [.. (columns ?? []).OrderBy(column => (deviation[column], mean[column]))];

        int[] state = Sorted(data.State);
        Order = [.. state, .. Sorted(data.Conditions?.Parameters), .. Sorted(data.Conditions?.Inputs)];
        Parameters = [.. Enumerable.Range(state.Length, data.Parameters.Count)];
        Inputs = [.. Enumerable.Range(state.Length + Parameters.Length, data.Inputs.Count)];
        Mean = [.. state.Select(column => mean[column])];
        Deviation = Trajectories.Units([.. state.Select(column => deviation[column])]);
        Symbols = ColumnNames.Symbols(data.Columns);

        int every = (all.Series.Count + MaxSeries - 1) / MaxSeries;
        Series[] kept = [.. all.Series.Where((_, index) => index % every == 0)];
        var ordered = new Trajectories([.. kept.Select(series => series.SelectColumns(Order))]);
        Trajectories states = data.Conditions is null
            ? ordered
            : new([.. kept.Select(series => series.SelectColumns(state))]);
        Recorded = ordered;
        Seed = seed;
        NoiseModel noise = NoiseModel.Of(states);
        Noise = noise with
        {
            Bound = [.. noise.Bound.Zip(Deviation, (sigma, spread) => Math.Max(sigma, NoiseFloor * spread))],
        };
        Motion = new Motion(states, Deviation, Noise);

        int stride = (ordered.Rows + MaxRows - 1) / MaxRows;
        var cleaned = new Trajectories([
            .. ordered.Series.Select(series => Thinned(Cleaning.WithoutSpikes(series, Noise.Bound), stride)),
        ]);
        DataSplit split = DataSplit.InThree(cleaned, seed);
        Stride = stride;
        Train = new SeriesTable(split.Train.Series);
        IEnumerable<Series> unfitted = [.. split.Validation?.Series ?? [], .. keepsTestSeries ? [] : split.Test.Series];
        Series[][] trajectories =
        [
            .. split.Train.Series.Concat(unfitted).GroupBy(series => series.Origin).Select(parts => parts.ToArray()),
        ];
        Pooled = new SeriesTable([.. trajectories.Select(Rejoined)]);
        Test = keepsTestSeries ? new SeriesTable(split.Test.Series) : Pooled;

        // A trajectory's fitted rows come first.
        Range Unfitted(Series[] parts, Range rows) =>
            (rows.Start.Value + parts.Where(split.Train.Series.Contains).Sum(part => part.Steps + 1))..rows.End;

        HeldOut = [.. trajectories.Zip(Pooled.Ranges, Unfitted).Where(rows => rows.End.Value - rows.Start.Value > 1)];
        Movement = Math.Sqrt(
            Pooled
                .Columns.Zip(Deviation, (column, spread) => Math.Pow(Pooled.WithinSeries(column) / spread, 2))
                .Average()
        );
    }

    /// <summary>For each column here, its place in the measurements.</summary>
    public int[] Order { get; }

    /// <summary>The columns' names in formulas, in the measurements' order.</summary>
    public string[] Symbols { get; }

    /// <summary>Of the state alone, to which the means, the deviations, the noise and all gradients belong.</summary>
    public int Dimension => Deviation.Length;

    /// <summary>Their columns here.</summary>
    public int[] Parameters { get; }

    /// <inheritdoc cref="Parameters"/>
    public int[] Inputs { get; }

    /// <summary>The series with every row, before they were cleaned, thinned and split.</summary>
    public Trajectories Recorded { get; }

    /// <summary>It decides which series are held out.</summary>
    public int Seed { get; }

    public double[] Mean { get; }

    public double[] Deviation { get; }

    public NoiseModel Noise { get; }

    public Motion Motion { get; }

    /// <summary>One row in this many was kept.</summary>
    public int Stride { get; }

    /// <summary>What coefficients are fitted to.</summary>
    public SeriesTable Train { get; }

    /// <summary>The training and the validation series, on which a law must hold.</summary>
    public SeriesTable Pooled { get; }

    /// <summary>The rows of <see cref="Pooled"/> that nothing is fitted to.</summary>
    public Range[] HeldOut { get; }

    /// <summary>What a law's drift is reported on, once it has been chosen.</summary>
    public SeriesTable Test { get; }

    /// <summary>How far a state typically lies from the middle of its series, in deviations.</summary>
    public double Movement { get; }

    /// <summary>The middle column's noise, as a share of the <see cref="Movement"/>.</summary>
    public double NoiseShare => Noise.Certain.Zip(Deviation, (sigma, spread) => sigma / spread).Median() / Movement;

    /// <summary>The same, and zero where nothing moves.</summary>
    public double ReportedNoise => double.IsFinite(NoiseShare) ? NoiseShare : 0;

    /// <summary>Whether the noise is more than rounding and a simulator's own error.</summary>
    public bool IsNoisy => NoiseShare > SimulatorError;

    /// <summary>
    /// The steady loss over a series that would just fail the test, as a share of the <see cref="Movement"/>. It is
    /// four standard errors of the difference between the series' halves, which is half of the loss.
    /// </summary>
    public double HiddenLoss => 16 * NoiseShare / Math.Sqrt(Pooled.Rows);

    /// <summary>Over this many rows, the state moves little: no more than half of its <see cref="Movement"/>.</summary>
    public int SteadyRows => (int)Math.Clamp(Movement / 2 / (Motion.Speed * Stride + double.Epsilon), 1, MaxSteadyRows);

    /// <summary>A formula in the measurements' columns, as one in the columns here.</summary>
    public Expression FromFileOrder(Expression formula) =>
        formula.Substitute(column => new Expression.Variable(Array.IndexOf(Order, column)));

    /// <summary>A formula on some rows, with its derivatives by the state.</summary>
    public Jet Evaluate(Expression formula, double[][] columns, ConcurrentDictionary<Expression, Jet>? cache = null) =>
        Jet.Of(formula, columns, cache, Dimension);

    /// <summary>The columns of the state that a formula uses.</summary>
    public int[] StateIn(Expression formula) => [.. formula.Variables().Where(column => column < Dimension).Distinct()];

    public int[] ParametersIn(Expression formula) => [.. formula.Variables().Intersect(Parameters)];

    public int[] InputsIn(Expression formula) => [.. formula.Variables().Intersect(Inputs)];

    /// <summary>A term without the functions of the parameters that multiply it.</summary>
    public Expression Bare(Expression term) =>
        term is Expression.Binary { Operator: '*', Left.RequiredDimension: > 0 } product
        && product.Left.Variables().All(Parameters.Contains)
            ? Bare(product.Right)
            : term;

    private static Series Thinned(Series series, int stride) =>
        stride == 1
            ? series
            : Cleaning.Rows(
                series,
                [.. Enumerable.Range(0, series.Steps + 1).Where(row => row < KeptAtStart || row % stride == 0)]
            );

    /// <summary>A trajectory that was split in time must hold one value across the cut.</summary>
    private static Series Rejoined(IEnumerable<Series> parts) =>
        Series.Join([.. parts.Select(part => part with { GapBefore = part.Intervals[0] })]);
}
