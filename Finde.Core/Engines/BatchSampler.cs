using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Numerics;

namespace Finde.Core.Engines;

/// <summary>
/// Draws each iteration's pairs, with replacement. A batch depends on the seed and the iteration alone.
/// </summary>
internal sealed class BatchSampler(Trajectories pairs, Scaling scaling, int seed, int rows)
{
    private readonly Batch _batch = new(rows, pairs.Dimension);
    private readonly int[] _chosen = new int[rows];

    public Trajectories Pairs => pairs;

    public Scaling Scaling => scaling;

    public int Rows => rows;

    /// <summary>The columns that stand still during a step, whatever the next row holds.</summary>
    public Conditions? Conditions { get; init; }

    /// <summary>The numbers of the iteration's pairs, valid until the next call.</summary>
    public ReadOnlySpan<int> Choose(int iteration)
    {
        var random = new SeededRandom(seed, SeededRandom.Purpose.Batch, iteration);
        foreach (ref int pair in _chosen.AsSpan())
        {
            pair = random.Below(pairs.Pairs);
        }

        return _chosen;
    }

    /// <summary>The iteration's pairs in the model's coordinates, valid until the next call.</summary>
    public Batch Draw(int iteration)
    {
        pairs.CopyPairs(Choose(iteration), _batch);
        return Encoded();
    }

    /// <summary>The same states, with their <see cref="RateStencil"/> in place of the increments.</summary>
    public Batch DrawRates(int iteration)
    {
        pairs.CopyRates(Choose(iteration), _batch);
        return Encoded();
    }

    private Batch Encoded()
    {
        Conditions?.Clear(_batch.Increments, pairs.Dimension);
        scaling.Encode(_batch);
        return _batch;
    }
}
