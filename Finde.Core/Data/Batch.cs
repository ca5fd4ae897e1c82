namespace Finde.Core.Data;

/// <summary>Pairs of successive states, as u and u′ − u (both [rows, N]) with each pair's Δt.</summary>
internal sealed class Batch(int rows, int dimension)
{
    public int Rows => rows;

    public double[] States { get; } = new double[rows * dimension];

    public double[] Increments { get; } = new double[rows * dimension];

    public double[] Intervals { get; } = new double[rows];
}
