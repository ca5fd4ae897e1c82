using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;
using static Finde.Tests.Support.Searcher;

namespace Finde.Tests.Core.Sweeps;

/// <summary>A search's decisions, on scores that come from a formula.</summary>
public class SearchTests
{
    [Theory]
    [InlineData("tpe", "true")]
    [InlineData("tpe", "false")]
    [InlineData("random", "true")]
    public void The_candidates_and_the_winner_do_not_depend_on_the_order_of_results_or_on_restarts(
        string sampler,
        string prune
    )
    {
        SweepPlan plan = TinySearch($"sampler={sampler}", $"prune={prune}", "trials=40", "variant=base,dfinde", "k=1");

        IEnumerable<string> ends = Enumerable
            .Range(0, 4)
            .Select(order => Json.Write(Searcher.Run(plan, Train, order, restarts: order == 3).Plan));

        Assert.Single(ends.Distinct());
    }

    [Fact]
    public void A_search_without_start_points_has_the_id_that_release_1_1_0_gave_it() =>
        Assert.All([TinySearch(), TinySearch("start=[]")], plan => Assert.Equal("sweep-785d32fc", plan.Id));

    [Fact]
    public void More_trials_keep_every_candidate_and_promotion_and_never_give_a_worse_winner()
    {
        HashSet<string> before = [];
        double best = 0;
        foreach (int trials in new[] { 9, 14, 20, 31, 50 })
        {
            (SweepPlan plan, SweepTable table) = Searcher.Run(TinySearch($"trials={trials}"), Train);
            HashSet<string> now = [.. plan.CandidateTrials.Select(trial => trial.Id)];
            double score = table.Cells[0].Search.BestRow.Validation.Vpt.Value;

            Assert.ProperSuperset(before, now);
            Assert.InRange(score, best, 1);
            (before, best) = (now, score);
        }
    }

    [Fact]
    public void Most_candidates_are_pruned_and_only_the_winner_meets_the_test_series_on_every_seed()
    {
        (SweepPlan plan, SweepTable table) = Searcher.Run(TinySearch("trials=54", "seeds=3", "iterations=900"), Train);

        Cell cell = table.Cells[0];
        CandidateRow[] candidates = cell.Search.Candidates;
        Assert.Equal(
            [100, 300, 900],
            candidates.Where(one => one.Validation is not null).Select(one => one.Iterations).Distinct().Order()
        );
        Assert.InRange(candidates.Count(one => one.State == CandidateState.Finished), 6, 9);
        Assert.InRange(cell.Search.Iterations, 0, 54 * 900 / 3);
        Assert.All(plan.CandidateTrials, trial => Assert.NotEqual(0, trial.Settings.ScoreAt));
        Assert.Equal(
            candidates.Where(one => one.State == CandidateState.Finished).Max(one => one.Validation.Vpt),
            cell.Search.BestRow.Validation.Vpt
        );
        Assert.Equal(cell.Search.Best["learning-rate"], cell.Settings["learning-rate"]);
        Assert.Equal(Parse(SweepWriter.WriteWinners(plan)).TrialIds, cell.Trials.Select(trial => trial.Id));
        Assert.Equal(3, cell.Trials.Length);
        Assert.Equal(plan.Id, Parse(SweepWriter.Write(plan)).Id);
    }

    [Fact]
    public void When_the_leaders_diverge_late_the_best_that_is_left_goes_on()
    {
        static TrialResult Treacherous(TrialSettings settings) =>
            settings.LearningRate > 3e-4 && !settings.Pauses ? Diverged(settings) : Train(settings);

        SearchResult search = Searcher.Run(TinySearch("trials=15"), Treacherous).Table.Cells[0].Search;

        Assert.Contains(search.Candidates, candidate => candidate.State == CandidateState.Diverged);
        Assert.Equal(CandidateState.Finished, search.BestRow.State);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 30)]
    [InlineData(20, 2)]
    public void The_smallest_searches_and_those_in_which_everything_diverges_still_end(int trials, int iterations)
    {
        SweepPlan plan = TinySearch($"trials={trials}", $"iterations={iterations}");

        Assert.Equal(CandidateState.Finished, Searcher.Run(plan, Train).Table.Cells[0].Search.BestRow.State);
        Assert.True(Searcher.Run(plan, Diverged).Table.Cells[0].Search.HasEnded);
    }

    [Fact]
    public void Values_that_a_cell_does_not_use_make_no_second_candidate()
    {
        SweepPlan plan = Parse(
            Tiny
                + "variant: [base, dfinde]\nk: 1\nsearch: { space: { warm-start: [true, false], optimizer: [adam, soap] } }"
        );

        Assert.Equal([2, 4], Searcher.Run(plan, Train).Table.Cells.Select(cell => cell.Search.Trials));
    }

    [Theory]
    [InlineData(2, 0.99)]
    [InlineData(8, 0.85)]
    public void While_candidates_are_being_drawn_the_slots_have_work(int slots, double least)
    {
        Dictionary<string, TrialResult> results = [];
        var search = new CellSearch(TinySearch("trials=120", "iterations=900").Cells[0], results.GetValueOrDefault, _ =>
            Naive
        );
        List<(PlannedTrial Trial, double End)> running = [];
        double now = 0;
        double busy = 0;
        for (search.Advance(); search.Cell.Search.Candidates.Length < 120; search.Advance())
        {
            var waiting = search
                .Cell.Search.Trials("")
                .Where(trial => !results.ContainsKey(trial.Id) && running.All(run => run.Trial.Id != trial.Id));
            foreach (
                PlannedTrial trial in waiting
                    .OrderByDescending(trial => trial.Settings.ScoreAt)
                    .Take(slots - running.Count)
                    .ToArray()
            )
            {
                running.Add((trial, now + trial.Settings.ScoreAt - (Rungs.Previous(trial.Settings)?.ScoreAt ?? 0)));
            }

            var next = running.MinBy(run => run.End);
            busy += running.Count * (next.End - now);
            now = next.End;
            running.Remove(next);
            results[next.Trial.Id] = Train(next.Trial.Settings);
        }

        Assert.InRange(busy / (slots * now), least, 1);
    }
}
