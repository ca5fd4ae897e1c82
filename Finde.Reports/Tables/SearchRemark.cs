using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Core.Tuning;
using static System.FormattableString;

namespace Finde.Reports.Tables;

/// <summary>What the note under a table says of one cell's search.</summary>
internal static class SearchRemark
{
    public static string Of(SearchResult search)
    {
        string outcome = search.NoWinner is { } why ? $"no winner. {why}" : Titles.Outcome(search);
        string?[] sentences = [outcome, AgainstNaive(search), AgainstStart(search), Reuse(search)];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string? AgainstNaive(SearchResult search) =>
        search is { HasEnded: true, BestRow: { Naive: { } naive, Validation: { } best } }
        && !NaiveForecast.IsBeaten(naive, best)
            ? "It does not yet predict better than a naive forecast: try more iterations."
            : null;

    private static string? Reuse(SearchResult search)
    {
        string[] sweeps = [.. search.Candidates.Select(candidate => candidate.ReusedFrom).OfType<string>().Distinct()];
        string source = sweeps is [var only] ? only : Invariant($"{sweeps.Length} earlier sweeps");
        string count = search.Reused == 1 ? "1 candidate" : Invariant($"{search.Reused} candidates");
        return search.Reused == 0 ? null : $"It reused {count} of {source}.";
    }

    /// <summary>What the search has gained on its start points.</summary>
    private static string? AgainstStart(SearchResult search)
    {
        CandidateRow[] starts = [.. search.Candidates.Where(candidate => candidate.IsStart)];
        if (starts.Length == 0 || search is not { HasEnded: true, BestRow: { Validation: { } best } winner })
        {
            return null;
        }

        if (winner.IsStart)
        {
            return "It is a start point: the search found nothing better.";
        }

        Scores[] scores = [.. starts.Select(start => start.Validation).OfType<Scores>()];
        if (scores.Length == 0)
        {
            return "Every start point diverged.";
        }

        string rival = starts.Length == 1 ? "the start point" : "the best start point";
        return search.Metric == SearchMetric.Vpt
            ? Invariant($"Its validation VPT is {best.Vpt:0.000}, and {rival}'s {scores.Max(one => one.Vpt):0.000}.")
            : Invariant($"Its validation 1-step error is {best.OneStep:0.00e0}, ")
                + Invariant($"and {rival}'s {scores.Min(one => one.OneStep):0.00e0}.");
    }
}
