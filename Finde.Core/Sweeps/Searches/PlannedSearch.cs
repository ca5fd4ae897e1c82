using System.Text.Json.Serialization;
using Finde.Core.Trials;
using Finde.Core.Tuning;
using static System.FormattableString;

namespace Finde.Core.Sweeps.Searches;

/// <summary>
/// A cell's search, as far as it has got. It is stored with the plan, so a later sampler never changes what an old
/// search shows.
/// </summary>
/// <param name="Template">The settings outside the space, with the seed on which candidates train.</param>
internal sealed record PlannedSearch(SearchSettings Settings, TrialSettings Template)
{
    public Candidate[] Candidates { get; init; } = [];

    /// <summary>Null until the search has ended.</summary>
    public int? Winner { get; init; }

    /// <summary>It has ended, and every candidate diverged or learned nothing.</summary>
    public bool HasNoWinner { get; init; }

    [JsonIgnore]
    public bool HasEnded => Winner is not null || HasNoWinner;

    /// <summary>The settings of an ordinary trial with these values, before the unused ones are cleared.</summary>
    public TrialSettings Apply(string[] values)
    {
        TrialSettings settings = Template;
        foreach ((Dimension dimension, string value) in Settings.Space.Zip(values))
        {
            Setting setting = Setting.Named(dimension.Name);
            settings = setting.Set!(settings, setting.Parse(value));
        }

        return settings;
    }

    public TrialSettings AtRung(string[] values, int rung)
    {
        TrialSettings settings = Apply(values).WithoutUnusedSettings();
        return settings with
        {
            ScoreAt = Settings.Prune ? Rungs.Iteration(rung, settings.Iterations) : settings.Iterations,
        };
    }

    /// <summary>A trial for each rung of each candidate.</summary>
    /// <param name="cell">The cell in a few words.</param>
    public IEnumerable<PlannedTrial> Trials(string cell) =>
        Candidates.SelectMany(
            (candidate, index) =>
                candidate.TrialIds.Select(
                    (id, rung) =>
                        new PlannedTrial(id, AtRung(candidate.Values, rung), Invariant($"{cell} candidate {index + 1}"))
                )
        );

    /// <summary>
    /// The last rung ranks by the metric itself. Before it, a VPT is a few steps long and mostly chance. It goes as the
    /// inverse root of the 1-step error, so that is a second reading of it, and the two are averaged as logarithms.
    /// </summary>
    public Merit MeritOf(int rung, Scores? validation, Divergence? divergence)
    {
        if (validation is not { OneStep: { } error, Vpt: { } vpt })
        {
            return Merit.Diverged(divergence?.Iteration ?? 0);
        }

        if (Settings.Metric == SearchMetric.OneStep)
        {
            return new(-error, vpt);
        }

        bool isLast = rung == Settings.RungCount - 1;
        return new(isLast ? vpt : vpt / Math.Sqrt(error + double.Epsilon), -error);
    }
}
