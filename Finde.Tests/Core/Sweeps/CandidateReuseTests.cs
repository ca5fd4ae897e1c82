using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Reports.Tables;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Sweeps;

/// <summary>Searches that follow one another in one home.</summary>
public class CandidateReuseTests
{
    private const string Rates = "learning-rate: { min: 1e-4, max: 0.1, log: true }";
    private const string LowRates = "learning-rate: { min: 1e-4, max: 5e-4, log: true }";
    private const string Widths = "width: [4, 8, 12]";

    private readonly List<SweepPlan> _plans = [];
    private readonly Dictionary<string, TrialResult> _results = [];

    [Theory]
    [InlineData(LowRates + ", " + Widths, Rates + ", " + Widths)]
    [InlineData(Rates + ", width: [4, 8]", Rates + ", " + Widths)]
    [InlineData(Rates + ", " + Widths, Rates + ", width: 2..20")]
    [InlineData(Rates, Rates + ", width: [100, 200]")]
    [InlineData(Rates, Rates + ", optimizer: [soap, adam]")]
    [InlineData(Rates, Rates + ", depth: 1..6, activation: [silu, tanh]")]
    public void A_wider_space_keeps_every_candidate_with_its_rungs_and_draws_its_trials_on_top(
        string narrow,
        string wide
    )
    {
        SearchResult first = Run(Space(narrow));
        SearchResult second = Run(Space(wide));

        Assert.Equal((18, 36), (second.Reused, second.Trials));
        Assert.All(second.Candidates[..18], candidate => Assert.Equal(_plans[0].Id, candidate.ReusedFrom));
        Assert.ProperSuperset(CandidateTrials(_plans[0]).ToHashSet(), CandidateTrials(_plans[1]).ToHashSet());
        Assert.Equal(CandidateTrials(_plans[1]).Distinct(), CandidateTrials(_plans[1]));
        Assert.InRange(second.BestRow.Validation.Vpt.Value, first.BestRow.Validation.Vpt.Value, 1);
    }

    [Fact]
    public void The_new_part_of_a_space_is_searched_and_the_table_counts_what_was_reused()
    {
        Run(Space(LowRates));

        SweepTable table = RunSweep(TinySearch(Space(Rates)));

        Assert.InRange((double)table.Cells[0].Search.Best["learning-rate"], 1.5e-3, 6e-3);
        Assert.Contains(
            $"It reused 18 candidates of {_plans[0].Id}.",
            TableFormat.Named("markdown").Render(table, new())
        );
    }

    [Fact]
    public void Only_the_candidates_inside_the_new_space_are_reused()
    {
        SearchResult first = Run();

        SearchResult second = Run(Space(Rates + ", width: [8, 16]"));

        Assert.Equal(first.Candidates.Count(candidate => candidate.Settings["width"] is 8), second.Reused);
        Assert.DoesNotContain(second.Candidates, candidate => candidate.Settings["width"] is 4 or 12);
    }

    [Theory]
    [InlineData("iterations=60")]
    [InlineData("data-seed=1")]
    [InlineData("seeds=[1]")]
    [InlineData("space={ " + Rates + ", " + Widths + ", substeps: [2, 3] }")]
    public void Candidates_that_were_trained_otherwise_are_not_reused(string change)
    {
        Run(Space(LowRates + ", " + Widths));

        Assert.Equal(0, Run(change).Reused);
    }

    [Fact]
    public void A_setting_that_the_cell_does_not_use_keeps_no_candidate_out()
    {
        Run("solver=rk4", Space(Rates));

        Assert.Equal(18, Run(Space(Rates + ", solver: [rk4, dopri5], rtol: [1e-3, 1e-4]")).Reused);
    }

    [Theory]
    [InlineData("trials=30", 18)]
    [InlineData("trials=7", 7)]
    [InlineData("name=again", 18)]
    [InlineData("search.seed=1", 0)]
    [InlineData("sampler=random", 0)]
    public void The_same_space_gives_the_candidates_that_it_would_in_an_empty_home(string change, int reused)
    {
        SweepPlan alone = Searcher.Run(TinySearch(change), Searcher.Train).Plan;
        Run();

        Assert.Equal(reused, Run(change).Reused);
        Assert.Equal(alone.AllTrialIds, _plans[1].AllTrialIds);
    }

    [Fact]
    public void More_trials_after_a_widening_add_only_the_difference_and_whatever_was_tried_in_between()
    {
        Run(Space(LowRates));
        Run(Space(Rates));
        Run(Space("learning-rate: [0.002, 0.003, 1]"));

        SearchResult longer = Run(Space(Rates), "trials=25");

        Assert.Equal((38, 45), (longer.Reused, longer.Trials));
    }

    [Fact]
    public void Adding_a_start_point_trains_that_alone_and_it_is_dropped_again_if_it_lies_outside()
    {
        Run();
        SearchResult started = Run("start=[{}]");
        SearchResult longer = Run("trials=19");

        Assert.Equal((18, 19), (started.Reused, started.Trials));
        Assert.Equal(CandidateState.Finished, started.Candidates.Single(candidate => candidate.IsStart).State);
        Assert.Equal((18, 19), (longer.Reused, longer.Trials));
        Assert.DoesNotContain(longer.Candidates, candidate => candidate.Settings["width"] is 200);
    }

    [Fact]
    public void A_pruned_candidate_that_becomes_a_start_point_is_trained_in_full()
    {
        CandidateRow pruned = Run().Candidates.First(candidate => candidate.State == CandidateState.Pruned);
        string point = string.Join(
            ", ",
            pruned.Settings.Select(entry => $"{entry.Key}: {ValueKind.Format(entry.Value)}")
        );

        SearchResult second = Run($"start={{ {point} }}");

        Assert.Equal((18, 18), (second.Reused, second.Trials));
        Assert.Equal(CandidateState.Finished, second.Candidates.Single(candidate => candidate.IsStart).State);
    }

    [Fact]
    public void Of_an_interrupted_search_only_what_has_a_score_is_reused()
    {
        Run(Space(LowRates));
        foreach (string trial in _plans[0].Cells[0].Search.Candidates.Skip(5).SelectMany(one => one.TrialIds))
        {
            _results.Remove(trial);
        }

        Assert.Equal(5, Run(Space(Rates)).Reused);
    }

    [Fact]
    public void The_outcome_does_not_depend_on_the_order_of_results_on_restarts_or_on_which_results_are_still_there()
    {
        Run(Space(LowRates + ", " + Widths));
        SweepPlan plan = CandidateReuse.Apply(TinySearch("trials=30", "start=[{}]"), _plans, _results.ContainsKey);

        string End(int order) =>
            Json.Write(Searcher.Run(plan, Searcher.Train, order, order == 3, order % 2 == 0 ? new(_results) : []).Plan);

        Assert.Single(Enumerable.Range(0, 4).Select(End).Distinct());
    }

    private static string Space(string dimensions) => $"space={{ {dimensions} }}";

    private static IEnumerable<string> CandidateTrials(SweepPlan plan) =>
        plan.CandidateTrials.Select(trial => trial.Id);

    private SearchResult Run(params string[] overrides) => RunSweep(TinySearch(overrides)).Cells[0].Search;

    private SweepTable RunSweep(SweepPlan plan)
    {
        HashSet<string> known = [.. CandidateReuse.TrialsToRead(plan, _plans).Where(_results.ContainsKey)];
        SweepPlan reusing = CandidateReuse.Apply(plan, _plans, known.Contains);
        (SweepPlan ended, SweepTable table) = Searcher.Run(reusing, Searcher.Train, results: _results);
        _plans.Add(Json.Read<SweepPlan>(Json.Write(ended)));
        return table;
    }
}
