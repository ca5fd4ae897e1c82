namespace Finde.Core.Data;

/// <summary>The series to train on and those to measure on. It never changes, so trials on any thread can share it.</summary>
internal sealed class Dataset(Trajectories train, Trajectories test, IReadOnlyList<string> columns)
{
    public Trajectories Train => train;

    public Trajectories Test => test;

    public IReadOnlyList<string> Columns => columns;

    /// <summary>The usual time between samples, before any striding.</summary>
    public double Step { get; init; }

    /// <summary>By how many steps a prediction may lead or lag the truth and still be valid.</summary>
    public int TimeSlack { get; init; }

    /// <summary>It came from a user, so its columns and its time may be in any units, and it may be noisy.</summary>
    public bool IsMeasured { get; init; }

    /// <summary>Of each element, over the training series.</summary>
    public (double[] Mean, double[] Deviation) Moments { get; } = train.Moments();

    public double[] Units => field ??= Trajectories.Units(Moments.Deviation);

    /// <summary>The same, but measured on the longest training series, and among equals the first.</summary>
    public Dataset TestedOnTraining(int maxSeries, int maxSteps) =>
        new(
            train,
            new([
                .. train
                    .Series.OrderByDescending(series => series.Steps)
                    .Take(maxSeries)
                    .Select(series => series.Slice(0, Math.Min(series.Steps, maxSteps))),
            ]),
            columns
        )
        {
            Step = Step,
            TimeSlack = TimeSlack,
            IsMeasured = IsMeasured,
        };
}
