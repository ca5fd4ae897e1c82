using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Sweeps.Searches;

/// <summary>Why a search ended without a winner, and what to try.</summary>
internal static class NoWinner
{
    /// <summary>Rates in this range train most models. Where none was tried, that is the likeliest cause.</summary>
    private const double LowRate = 1e-4;
    private const double HighRate = 0.05;

    /// <param name="rows">One for each of the search's candidates.</param>
    public static string Explain(PlannedSearch search, CandidateRow[] rows)
    {
        TrialSettings[] tried = [.. search.Candidates.Select(candidate => search.Apply(candidate.Values))];
        bool haveDiverged = Array.TrueForAll(rows, row => row.State == CandidateState.Diverged);
        string defaults = search.Settings.Start is null
            ? " With 'start: [ {} ]', a search tries the defaults too."
            : "";
        return (haveDiverged ? AllDiverged(tried, rows) : NoneLearned(tried)) + defaults;
    }

    /// <summary>The candidate with the lowest rate best shows what else may be wrong.</summary>
    private static string AllDiverged(TrialSettings[] tried, CandidateRow[] rows)
    {
        (TrialSettings gentlest, CandidateRow row) = tried.Zip(rows).MinBy(pair => pair.First.LearningRate);
        string who = tried.Length == 1 ? "The only candidate" : Invariant($"All {tried.Length} candidates");
        string rate = ValueKind.Format(gentlest.LearningRate);
        return $"{who} diverged. At learning-rate {rate}: {row.Divergence!.Describe(gentlest)}";
    }

    private static string NoneLearned(TrialSettings[] tried)
    {
        string naive = tried[0].Shape.TakesVelocitiesAsRates ? "keeps its velocities" : "stands still";
        return $"No candidate learned to predict the validation series better than a model that {naive}. {Remedy(tried)}";
    }

    private static string Remedy(TrialSettings[] tried)
    {
        if (!Array.Exists(tried, settings => settings.LearningRate is >= LowRate and <= HighRate))
        {
            return Invariant($"Try a learning-rate from {LowRate} to {HighRate}.");
        }

        string scaling = Array.Exists(tried, settings => settings.Standardize) ? "" : ", or standardize: true";
        return $"Try more iterations{scaling}. "
            + "If that does not help, the state may be incomplete, or its samples too far apart.";
    }
}
