using System.Text.Json.Serialization;
using Finde.Core.Data;
using Finde.Core.Serialization;

namespace Finde.Core.Trials;

/// <summary>One score on each test trajectory, from which intervals and paired comparisons are made.</summary>
/// <param name="Weights">How much each counts in the trial's score. Null if they count alike.</param>
internal sealed record SeriesScores(
    [property: JsonConverter(typeof(PackedFloats))] float[] Values,
    [property: JsonConverter(typeof(PackedFloats))] float[]? Weights = null
)
{
    /// <summary>
    /// Beyond this, trajectories are pooled. It keeps a result small, and changes an interval little.
    /// </summary>
    private const int MaxCount = 200;

    /// <summary>Pools series by the trajectory that they came from.</summary>
    public static SeriesScores Pool(Trajectories series, double[] values, double[] weights)
    {
        var trajectories = series
            .Series.Index()
            .GroupBy(entry => entry.Item.Origin ?? entry.Index, entry => entry.Index);
        var pools = trajectories
            .Index()
            .GroupBy(trajectory => trajectory.Index % MaxCount, trajectory => trajectory.Item);
        int[][] members =
        [
            .. pools.Select(pool => pool.SelectMany(indices => indices).Where(i => weights[i] > 0).ToArray()),
        ];
        members = [.. members.Where(pool => pool.Length > 0)];

        float[] pooledWeights = [.. members.Select(pool => (float)pool.Sum(i => weights[i]))];
        float[] pooled =
        [
            .. members.Zip(pooledWeights, (pool, weight) => (float)(pool.Sum(i => weights[i] * values[i]) / weight)),
        ];
        return new(pooled, pooledWeights.Distinct().Count() > 1 ? pooledWeights : null);
    }
}
