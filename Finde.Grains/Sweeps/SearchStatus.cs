using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;

namespace Finde.Grains.Sweeps;

/// <summary>How far one cell's search is, in the JSON of <c>finde status</c>.</summary>
/// <param name="Scored">The candidates that have at least one score, or have diverged.</param>
/// <param name="Best">The winner's values, or those of the best so far.</param>
/// <param name="Iterations">After which it had its <paramref name="Validation"/> scores.</param>
internal sealed record SearchStatus(
    string Cell,
    int Trials,
    int Scored,
    int Running,
    int Failed,
    bool HasEnded,
    OrderedDictionary<string, object>? Best,
    Scores? Validation,
    int? Iterations
)
{
    /// <inheritdoc cref="SearchResult.NoWinner"/>
    public string? NoWinner { get; init; }

    public static SearchStatus Of(string cell, SearchResult search) =>
        new(
            cell,
            search.Trials,
            search.Candidates.Count(candidate => candidate.Rungs.Length > 0),
            search.Candidates.Count(candidate => candidate.State == CandidateState.Running),
            search.Candidates.Count(candidate => candidate.State == CandidateState.Failed),
            search.HasEnded,
            search.Best,
            search.BestRow?.Validation,
            search.BestRow?.Iterations
        )
        {
            NoWinner = search.NoWinner,
        };
}
