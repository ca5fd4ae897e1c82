namespace Finde.Core.Data;

/// <summary>
/// The series to train on and those to measure on. It never changes, so trials on any thread can share it.
/// </summary>
internal sealed class Dataset(Trajectories train, Trajectories test, IReadOnlyList<string> columns)
{
    public Trajectories Train => train;

    public Trajectories Test => test;

    public IReadOnlyList<string> Columns => columns;

    /// <summary>The usual time between samples, before any striding.</summary>
    public double Step { get; init; }

    /// <inheritdoc cref="DataTraits"/>
    public DataTraits Traits { get; init; } = new();

    /// <summary>Of each element, over the training series.</summary>
    public (double[] Mean, double[] Deviation) Moments { get; } = train.Moments();

    public double[] Units => field ??= Trajectories.Units(Moments.Deviation);

    /// <summary>The same, but measured on the longest training series, and among equals the first.</summary>
    public Dataset TestedOnTraining(int maxSeries, int maxSteps) =>
        new(train, train.Longest(maxSeries, maxSteps), columns) { Step = Step, Traits = Traits };
}
