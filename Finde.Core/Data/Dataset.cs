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

    /// <summary>Of each element, over the training series.</summary>
    public (double[] Mean, double[] Deviation) Moments { get; } = train.Moments();

    public double[] Units => field ??= Trajectories.Units(Moments.Deviation);

    public long Bytes => train.Bytes + test.Bytes + (Validation?.Bytes ?? 0);

    /// <summary>The same, but measured on the longest training series, and among equals the first.</summary>
    public Dataset TestedOnTraining(int maxSeries, int maxSteps) =>
        new(train, train.Longest(maxSeries, maxSteps), columns)
        {
            Validation = Validation,
            Step = Step,
            Traits = Traits,
        };
}
