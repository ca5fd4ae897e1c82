namespace Finde.Core.Data;

/// <summary>
/// The series to train on, to choose on and to report on. It never changes, so trials on any thread can share it.
/// </summary>
internal sealed class Dataset(Trajectories train, Trajectories test, IReadOnlyList<string> columns)
{
    public Trajectories Train => train;

    /// <summary>Null under <c>validation-series: 0</c>.</summary>
    public Trajectories? Validation { get; init; }

    public Trajectories Test => test;

    public IReadOnlyList<string> Columns => columns;

    /// <summary>The usual time between samples, before any striding.</summary>
    public double Step { get; init; }

    /// <inheritdoc cref="DataTraits"/>
    public DataTraits Traits { get; init; } = new();

    /// <summary>Null if every column is state. A row's inputs are those that act until the next row.</summary>
    public Conditions? Conditions { get; init; }

    /// <summary>The columns that a model predicts.</summary>
    public int[] State => field ??= Conditions.StateOf(train.Dimension, Conditions);

    /// <summary>Of each element, over the training series.</summary>
    public (double[] Mean, double[] Deviation) Moments { get; } = train.Moments();

    /// <summary>Of the training series. Every trial asks for them, and they take a pass over all of the data.</summary>
    public double[] TypicalRates => field ??= Train.TypicalRates();

    public double[] Units => field ??= Trajectories.Units(Moments.Deviation);

    public long Bytes => train.Bytes + test.Bytes + (Validation?.Bytes ?? 0);

    /// <summary>The same, but measured on the longest training series, and among equals the first.</summary>
    public Dataset TestedOnTraining(int maxSeries, int maxSteps) =>
        new(train, train.Longest(maxSeries, maxSteps), columns)
        {
            Validation = Validation,
            Step = Step,
            Traits = Traits,
            Conditions = Conditions,
        };

    /// <summary>The mean squared error of one state, with each element in its own <see cref="Units"/>.</summary>
    public double ScaledError(ReadOnlySpan<double> state, ReadOnlySpan<double> expected)
    {
        double[] units = Units;
        double total = 0;
        foreach (int i in State)
        {
            double error = (state[i] - expected[i]) / units[i];
            total += error * error;
        }

        return total / State.Length;
    }
}
