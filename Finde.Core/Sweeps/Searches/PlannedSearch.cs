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

    /// <summary>How many candidates it ends with, unless its space runs out.</summary>
    [JsonIgnore]
    public int Size => Math.Max(Candidates.Length, Settings.Trials + Candidates.Count(candidate => candidate.IsExtra));

    /// <summary>
    /// A search that has yet to draw. Its start points are trained in full, so no worse candidate can win.
    /// </summary>
    public static PlannedSearch Begin(SearchSettings settings, TrialSettings template)
    {
        var search = new PlannedSearch(settings, template);
        IEnumerable<Candidate> starts = search
            .StartValues()
            .Select(values => new Candidate(values, [search.TrialId(values, rung: 0)])
            {
                IsStart = true,
                AssuredRung = settings.RungCount - 1,
            });
        return search with { Candidates = [.. starts.DistinctBy(start => start.TrialIds[0])] };
    }

    public static string ValueOf(Dimension dimension, TrialSettings settings) =>
        ValueKind.Format(Setting.Named(dimension.Name).Get!(settings));

    /// <summary>For each start point, its values, with the cell's own for those that it leaves out.</summary>
    public IEnumerable<string[]> StartValues()
    {
        string Value(Dimension dimension, string? given)
        {
            string value = given ?? ValueOf(dimension, Template);
            return dimension.Find(value) ?? value;
        }

        return (Settings.Start ?? []).Select(point => Settings.Space.Zip(point, Value).ToArray());
    }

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

    public string TrialId(string[] values, int rung) => TrialKey.Of(AtRung(values, rung));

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
