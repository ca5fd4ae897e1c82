using System.Text.Json.Serialization;
using Finde.Core.Trials;

namespace Finde.Core.Tuning;

/// <summary>What a search ranks its candidates by, on the validation series.</summary>
internal enum SearchMetric
{
    Vpt,

    [JsonStringEnumMemberName("one-step")]
    OneStep,
}

/// <summary>Everything that decides a search, beside the scores. docs/search.md describes each setting.</summary>
/// <param name="Trials">How many candidates are tried.</param>
internal sealed record SearchSettings(Dimension[] Space, int Trials)
{
    /// <summary>Raise this with any change to the candidates that a search draws or promotes.</summary>
    public const int MethodVersion = 1;

    public const int DefaultTrials = 40;

    /// <summary>It fills a workstation, and costs the sampler little.</summary>
    public const int DefaultParallel = 8;

    /// <summary>
    /// A long search hardly misses its latest scores, so it fills one slot for this many candidates so far, if that is
    /// more than <see cref="Parallel"/>.
    /// </summary>
    private const double CandidatesPerSlot = 8;

    public SamplerKind Sampler { get; init; }

    public bool Prune { get; init; }

    public SearchMetric Metric { get; init; }

    /// <summary>How many slots it can keep busy. The real number of slots decides nothing.</summary>
    public int Parallel { get; init; }

    public int Seed { get; init; }

    /// <summary>
    /// The points to try first, each with a value for each dimension, or null there for the cell's own. A search that
    /// has none leaves this out, and so keeps the id that it had before there were any.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string?[][]? Start { get; init; }

    /// <summary>The searched settings of which no start point takes the cell's own value.</summary>
    [JsonIgnore]
    public IEnumerable<string> Overridden =>
        Space.Where((_, d) => Start?.Any(point => point[d] is null) != true).Select(dimension => dimension.Name);

    [JsonIgnore]
    public int RungCount => Prune ? Rungs.Count : 1;

    /// <summary>The first value of each dimension.</summary>
    [JsonIgnore]
    public string[] Lowest => [.. Space.Select(dimension => dimension.Extremes[0])];

    /// <summary>In whole trainings, if just one candidate in η goes on at each rung.</summary>
    [JsonIgnore]
    public double WorkPerCandidate =>
        Enumerable
            .Range(0, RungCount)
            .Sum(rung => (Share(rung) - Share(rung - 1)) / Math.Pow(Rungs.ReductionFactor, rung));

    /// <summary>Only a start point can lie outside the space.</summary>
    public bool Contains(string[] values) => Space.Zip(values).All(pair => pair.First.Find(pair.Second) is not null);

    /// <summary>The positions of values that the space <see cref="Contains"/>.</summary>
    public double[] PointOf(string[] values) =>
        [.. Space.Zip(values, (dimension, value) => dimension.PositionOf(value))];

    public ISampler CreateSampler() =>
        Sampler == SamplerKind.Tpe ? new TpeSampler(Space, Seed) : new HaltonSampler(Space.Length, Seed);

    /// <summary>
    /// For each rung, how many candidates back its scores must be known before the one with this index is drawn. That
    /// is how many the slots get through while one candidate trains to the rung, so no slot waits for a long training.
    /// </summary>
    public int[] Lags(int index)
    {
        double slots = Math.Max(Parallel, index / CandidatesPerSlot);
        int Lag(int rung) => (int)Math.Ceiling(slots * Share(rung) / WorkPerCandidate);

        return [.. Enumerable.Range(0, RungCount).Select(Lag)];
    }

    /// <summary>Of a training, that is done at the rung.</summary>
    private double Share(int rung) => rung < 0 ? 0 : Math.Pow(Rungs.ReductionFactor, rung + 1 - RungCount);
}
