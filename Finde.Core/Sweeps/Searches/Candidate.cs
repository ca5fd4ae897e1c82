using System.Text.Json.Serialization;
using Finde.Core.Trials;

namespace Finde.Core.Sweeps.Searches;

/// <summary>A point that a search tries, as its plan stores it.</summary>
/// <param name="Values">One for each dimension of the space.</param>
/// <param name="TrialIds">One for each rung to which it has been admitted.</param>
internal sealed record Candidate(string[] Values, string[] TrialIds)
{
    /// <summary>
    /// Of its <see cref="NaiveForecast"/>. Null until it has a score itself, and in a search that release 1.1.0 ended.
    /// </summary>
    public Scores? Naive { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsStart { get; init; }

    /// <summary>The rung that it reaches on any score. Null for one that the sampler drew.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? AssuredRung { get; init; }

    /// <summary>The earlier sweep that had already scored it when this one was first submitted.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? ReusedFrom { get; init; }

    /// <summary>Whether it comes on top of the search's trials, as one from another space does.</summary>
    [JsonIgnore]
    public bool IsExtra => AssuredRung is not null && !IsStart;
}
