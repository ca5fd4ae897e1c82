namespace Finde.Core.Data;

/// <summary>One trajectory: <paramref name="States"/> is [steps + 1, N], and <paramref name="Intervals"/> holds each step's Δt.</summary>
internal sealed record Series(double[] States, double[] Intervals)
{
    public int Steps => Intervals.Length;

    public int Dimension => States.Length / (Steps + 1);

    public ReadOnlySpan<double> this[int step] => States.AsSpan(step * Dimension, Dimension);
}
