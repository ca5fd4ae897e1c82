using System.Text.Json.Serialization;
using Finde.Core.Trials;
using Finde.Core.Tuning;

namespace Finde.Core.Sweeps.Searches;

internal enum CandidateState
{
    Queued,
    Running,

    /// <summary>It waits at a rung, and may yet go on.</summary>
    Paused,
    Pruned,
    Finished,
    Diverged,
    Failed,
    Cancelled,
}

/// <summary>A candidate's scores on the validation series after so many iterations. Null if it diverged.</summary>
internal sealed record RungScore(int Iterations, Scores? Validation);

/// <param name="Iterations">How far it has been trained and scored.</param>
/// <param name="Validation">At that point.</param>
internal sealed record CandidateRow(
    OrderedDictionary<string, object> Settings,
    CandidateState State,
    int Iterations,
    Scores? Validation,
    RungScore[] Rungs
)
{
    public bool IsStart { get; init; }

    /// <inheritdoc cref="Candidate.ReusedFrom"/>
    public string? ReusedFrom { get; init; }

    /// <inheritdoc cref="Candidate.Naive"/>
    public Scores? Naive { get; init; }

    /// <summary>Null where there is nothing to compare.</summary>
    public bool? HasLearned =>
        Naive is null || Validation is null ? null : NaiveForecast.HasLearned(Naive, Rungs[0].Validation!, Validation);

    public Divergence? Divergence { get; init; }
}

/// <summary>A cell's search so far, as <c>finde table</c> prints it in JSON.</summary>
/// <param name="Trials">
/// How many candidates it has when it ends. A small space may hold fewer than were asked for.
/// </param>
/// <param name="BestCandidate">
/// The winner's index, if there is one. Until the search ends, that of the best at the highest rung.
/// </param>
/// <param name="Iterations">All that its candidates were trained for, with their cool-downs.</param>
internal sealed record SearchResult(
    SearchMetric Metric,
    int Trials,
    bool HasEnded,
    int? BestCandidate,
    long Iterations,
    CandidateRow[] Candidates
)
{
    /// <summary>Added to a VPT before its logarithm is taken, since differences below it mean nothing.</summary>
    private const double NegligibleVpt = 0.01;

    public OrderedDictionary<string, object>? Best => BestRow?.Settings;

    /// <summary>How many of its candidates earlier searches had scored.</summary>
    public int Reused => Candidates.Count(candidate => candidate.ReusedFrom is not null);

    /// <summary>If it has ended without a winner: why, and what to try.</summary>
    public string? NoWinner { get; init; }

    /// <summary>
    /// For each setting, its share of the variance of the scores. Null while they are too few to tell.
    /// </summary>
    public OrderedDictionary<string, double>? Importance { get; init; }

    [JsonIgnore]
    public CandidateRow? BestRow => BestCandidate is { } index ? Candidates[index] : null;

    /// <param name="row">Gives a trial's row, from its id and its seed.</param>
    public static SearchResult Of(PlannedSearch search, Func<string, int, TrialRow> row)
    {
        Merit MeritOf(TrialRow trial, int rung) => search.MeritOf(rung, trial.Validation, trial.Divergence);

        TrialRow[][] trials =
        [
            .. search.Candidates.Select(candidate =>
                candidate.TrialIds.Select(id => row(id, search.Template.Seed)).ToArray()
            ),
        ];
        Merit[][] merits = [.. trials.Select(rungs => rungs.TakeWhile(IsScored).Select(MeritOf).ToArray())];
        CandidateRow[] rows = [.. search.Candidates.Zip(trials, (candidate, rungs) => RowOf(search, candidate, rungs))];
        int? leader = Enumerable
            .Range(0, rows.Length)
            .Where(index => rows[index].Validation is not null)
            .OrderBy(index => (-merits[index].Length, merits[index][^1].Order(index)))
            .Select(index => (int?)index)
            .FirstOrDefault();

        // Release 1.1.0 stored a winner even if it had diverged.
        bool hasNoWinner = search.HasNoWinner || (search.Winner is { } winner && rows[winner].Divergence is not null);
        long iterations = search.Candidates.Zip(rows, (candidate, scored) => Work(search, candidate, scored)).Sum();
        return new(
            search.Settings.Metric,
            search.HasEnded ? rows.Length : search.Size,
            search.HasEnded,
            hasNoWinner ? null : search.Winner ?? leader,
            iterations,
            rows
        )
        {
            NoWinner = hasNoWinner ? Searches.NoWinner.Explain(search, rows) : null,
            Importance = hasNoWinner ? null : ImportanceOf(search, rows),
        };
    }

    /// <summary>A candidate's values, such as "width 32, learning-rate 0.004".</summary>
    public static string Describe(OrderedDictionary<string, object> settings) =>
        string.Join(", ", settings.Select(setting => $"{setting.Key} {ValueKind.Format(setting.Value)}"));

    private static bool IsScored(TrialRow trial) => trial.State is TrialState.Finished or TrialState.Diverged;

    private static CandidateRow RowOf(PlannedSearch search, Candidate candidate, TrialRow[] trials)
    {
        RungScore Score(TrialRow trial, int rung) =>
            new(trial.Divergence?.Iteration ?? search.AtRung(candidate.Values, rung).ScoreAt, trial.Validation);

        RungScore[] rungs = [.. trials.TakeWhile(IsScored).Select(Score)];
        CandidateState state = trials[^1].State switch
        {
            TrialState.Finished when trials.Length == search.Settings.RungCount => CandidateState.Finished,
            TrialState.Finished => search.HasEnded ? CandidateState.Pruned : CandidateState.Paused,
            TrialState.Running => CandidateState.Running,
            TrialState.Diverged => CandidateState.Diverged,
            TrialState.Failed => CandidateState.Failed,
            TrialState.Cancelled => CandidateState.Cancelled,
            _ => CandidateState.Queued,
        };
        var settings = search.Settings.Space.Zip(candidate.Values, (dimension, value) =>
            KeyValuePair.Create(dimension.Name, Setting.Named(dimension.Name).Parse(value))
        );
        RungScore? last = rungs.LastOrDefault();
        return new(new(settings), state, last?.Iterations ?? 0, last?.Validation, rungs)
        {
            IsStart = candidate.IsStart,
            ReusedFrom = candidate.ReusedFrom,
            Naive = candidate.Naive,
            Divergence = trials[^1].Divergence,
        };
    }

    private static long Work(PlannedSearch search, Candidate candidate, CandidateRow row)
    {
        IEnumerable<int> scored = Enumerable.Range(0, row.Rungs.Count(rung => rung.Validation is not null));
        return row.Iterations + scored.Sum(rung => (long)Rungs.CoolDown(search.AtRung(candidate.Values, rung)));
    }

    /// <summary>Both scores vary by factors. A candidate that diverged counts as the worst at its rung.</summary>
    private static OrderedDictionary<string, double>? ImportanceOf(PlannedSearch search, CandidateRow[] rows)
    {
        double? Logarithm(RungScore rung) =>
            search.Settings.Metric == SearchMetric.Vpt
                ? rung.Validation?.Vpt is { } vpt
                    ? Math.Log(vpt + NegligibleVpt)
                    : null
                : rung.Validation?.OneStep is { } error
                    ? -Math.Log(Math.Clamp(error, double.Epsilon, double.MaxValue))
                    : null;

        var inside = search.Candidates.Zip(rows).Where(pair => search.Settings.Contains(pair.First.Values)).ToArray();
        List<Observation> observations = [];
        for (int rung = 0; rung < search.Settings.RungCount; rung++)
        {
            var scored = inside.Where(pair => rung < pair.Second.Rungs.Length).ToArray();
            double worst = scored.Min(pair => Logarithm(pair.Second.Rungs[rung])) ?? 0;
            foreach ((Candidate candidate, CandidateRow row) in scored)
            {
                observations.Add(
                    new(search.Settings.PointOf(candidate.Values), rung, Logarithm(row.Rungs[rung]) ?? worst)
                );
            }
        }

        Dimension[] space = search.Settings.Space;
        double[]? shares = Tuning.Importance.Of(space, [.. observations]);
        return shares is null
            ? null
            : new(space.Zip(shares, (dimension, share) => KeyValuePair.Create(dimension.Name, share)));
    }
}
