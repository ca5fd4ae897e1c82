namespace Finde.Core.Data;

/// <summary>The series to train on and those to measure on. It never changes, so trials on any thread can share it.</summary>
/// <param name="timeSlack">By how many steps a prediction may lead or lag the truth and still be valid.</param>
internal sealed class Dataset(Trajectories train, Trajectories test, int timeSlack = 0)
{
    public Trajectories Train => train;

    public Trajectories Test => test;

    public int TimeSlack => timeSlack;

    /// <summary>Of each element, over the training series.</summary>
    public (double[] Mean, double[] Deviation) Moments { get; } = train.Moments();
}
