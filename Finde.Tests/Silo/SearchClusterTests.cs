using Dapper;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Reports.Pages;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Silo;

/// <summary>Searches on real silos.</summary>
[Trait("Needs", "Server")]
public class SearchClusterTests(Postgres postgres) : IClassFixture<Postgres>
{
    [SkippableFact]
    public async Task One_slot_two_silos_and_a_killed_silo_give_the_same_candidates_and_winner()
    {
        SweepPlan plan = TinySearch("iterations=45", "seeds=2", "variant=dfinde", "k=2");
        await using LocalSilo alone = await LocalSilo.Start("cpu");
        string expected = Outcome(await alone.Run(plan));
        await using var cluster = new Cluster(await postgres.NewDatabase());

        // While it is alone, the first silo gets the scheduler and the coordinator.
        Cluster.Node first = await cluster.Start("first", "cpu,cpu");
        await cluster.Call(grains => grains.Sweep(plan.Id).Plan());
        await cluster.Start("second", "cpu,cpu,cpu");
        await cluster.Submit(plan);
        Assert.Equal(expected, Outcome(await cluster.End(plan)));

        await cluster.Call(async grains =>
        {
            await grains.Catalog().Delete(plan.Id);
            return true;
        });
        Assert.Equal(0, await cluster.Count("finde_models"));
        await cluster.Submit(plan);
        await cluster.Until(plan, status =>
            status.Searches[0].Scored > 0 && status.Running.Any(trial => trial.Node == "first")
        );
        await cluster.Disconnect();
        first.Process.Kill();

        // No client is attached until the search has ended and its winner's seeds have results.
        await Eventually.Get(
            () => cluster.Count("finde_trials WHERE result LIKE '%\"vptBySeries\":{%'"),
            seeds => seeds == 2
        );
        Assert.Equal(expected, Outcome(await cluster.End(plan)));
    }

    [Fact]
    public async Task Candidates_go_on_from_their_checkpoints_and_more_trials_reuse_them()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        SweepTable first = await silo.Run(TinySearch("trials=13", "iterations=90"));
        Assert.Equal(Trained(first), silo.Runner.IterationsTrained);

        SweepPlan longer = TinySearch("trials=20", "iterations=90");
        SweepTable second = await silo.Run(longer);

        Assert.Equal(Trained(second), silo.Runner.IterationsTrained);
        Assert.Equal(13, (await silo.Grains.Sweep(longer.Id).Status()).ReusedCandidates);
        SweepPlan ended = await silo.Grains.Sweep(longer.Id).Plan();
        Cluster.AssertUndisturbed(ended, second);
        Assert.Equal(second.Cells[0].Trials[0].Validation, second.Cells[0].Search.BestRow.Validation);
        string page = new ReportPage(await silo.Grains.Sweep(longer.Id).Report()).Render([]);
        Assert.All(["-history\"", "-settings\"", "<meter", "id=\"winners\""], part => Assert.Contains(part, page));
    }

    [Fact]
    public async Task A_wider_search_goes_on_from_the_earlier_one_and_keeps_what_it_took_whatever_comes_after()
    {
        static SweepPlan Widths(string widths) =>
            TinySearch(
                "trials=5",
                "iterations=90",
                $"space={{ learning-rate: {{ min: 0.01, max: 0.1 }}, width: {widths} }}"
            );

        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        (SweepPlan narrow, SweepPlan wide) = (Widths("[4, 8]"), Widths("[4, 8, 12]"));
        await silo.Run(narrow);
        SweepTable widened = await silo.Run(wide);

        Assert.Equal(Trained(widened), silo.Runner.IterationsTrained);
        Assert.Equal((5, 10), (widened.Cells[0].Search.Reused, widened.Cells[0].Search.Trials));
        Assert.Equal(5, (await silo.Grains.Sweep(wide.Id).Status()).ReusedCandidates);

        await silo.Run(Widths("[8, 12]"));
        await silo.Grains.Catalog().Delete(narrow.Id);
        await silo.Restart();
        int trained = silo.Runner.IterationsTrained;

        Assert.Equal(Outcome(widened), Outcome(await silo.Run(wide)));
        Assert.Equal(trained, silo.Runner.IterationsTrained);
    }

    [Fact]
    public async Task A_candidate_that_fails_stops_its_search_until_it_is_retried_and_is_never_ranked()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan plan = TinySearch("trials=2", $"seeds=[{ScriptedRunner.Throws}]");

        SweepTable failed = await silo.Run(plan);
        SweepStatus status = await silo.Grains.Sweep(plan.Id).Status();
        silo.Runner.Repaired = true;
        await silo.Grains.Sweep(plan.Id).Retry();
        SweepTable mended = await silo.End(plan);

        Assert.Equal((SweepState.Failed, false), (failed.State, failed.Cells[0].Search.HasEnded));
        Assert.Contains(status.Problems, problem =>
            problem.State == TrialState.Failed && problem.Label.Contains("candidate")
        );
        Assert.Equal(SweepState.Finished, mended.State);
        Assert.Contains(
            "the winner is width",
            ProgressText.Of((await silo.Grains.Sweep(plan.Id).Status()).Searches[0])
        );
    }

    [Theory]
    [InlineData("dopri5", "All 4 candidates diverged.")]
    [InlineData("rk4", "No candidate learned")]
    public async Task A_search_with_no_winner_ends_trains_no_seed_and_says_so_after_a_restart(string solver, string why)
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        const string Space = "space={ learning-rate: { min: 1e5, max: 1e6 } }";
        SweepPlan plan = TinySearch("trials=4", Space, "width=8", $"solver={solver}", "seeds=2");

        SweepTable table = await silo.Run(plan);
        await silo.Restart();
        SweepStatus status = await silo.Grains.Sweep(plan.Id).Status();

        Assert.Equal((SweepState.Finished, SweepState.Finished), (table.State, status.State));
        Assert.Empty(table.Cells[0].Trials);
        Assert.DoesNotContain(silo.Runner.Starts, start => start.Seed == 1);
        Assert.Equal("4/4 candidates scored; no winner to train", ProgressText.Summary(status));
        Assert.Contains($"no winner. {why}", ProgressText.Of(status.Searches[0]));
    }

    [Fact]
    public async Task The_command_line_lists_a_searchs_candidates_and_has_no_model_of_one_without_a_winner()
    {
        using var folder = new TempFolder();
        folder.Write("hopeless.yaml", Tiny + "search: { space: { learning-rate: [1e5, 1e6] } }");
        Task<(string Output, string Error)> Finde(int exit, params string[] words) =>
            Child.Finde([.. words, "--home", folder["home"]]).Ends(exit);

        await Finde(0, "run", folder["hopeless.yaml"]);

        Assert.Matches(@"\n\d +100000 +\d+ +diverged\n", (await Finde(0, "table", "last", "--candidates")).Output);
        Assert.Equal(3, (await Finde(0, "table", "last", "--candidates", "--format", "csv")).Output.Count('\n'));
        Assert.Contains("has no winner. All 2", (await Finde(2, "predict", "last")).Error.ReplaceLineEndings(" "));
    }

    [Fact]
    public async Task A_search_that_release_1_1_0_left_unfinished_ends_with_the_same_candidates_and_winner()
    {
        string stored = Path.Join(AppContext.BaseDirectory, "Releases", "1.1.0");
        SweepTable then = Json.Read<SweepTable>(await File.ReadAllTextAsync(Path.Join(stored, "home-search.json")));
        await using LocalSilo silo = await LocalSilo.Start(
            file => File.Copy(Path.Join(stored, "finde.db"), file),
            "cpu"
        );

        // Back to where it had drawn two of its four candidates.
        const string Rewind = """
            UPDATE finde_grains SET payload = CAST(json_remove(CAST(payload AS text),
              '$.state.plan.cells[0].search.winner',
              '$.state.plan.cells[0].search.candidates[3]',
              '$.state.plan.cells[0].search.candidates[2]') AS blob)
            WHERE kind = 'plan' AND name = @Sweep
            """;
        Assert.Equal(1, await silo.Database.Use(connection => connection.ExecuteAsync(Rewind, new { then.Sweep })));
        SweepPlan plan = await silo.Grains.Sweep(then.Sweep).Plan();
        SweepTable now = await silo.Run(plan);

        static IEnumerable<string> Fates(SweepTable table) =>
            table.Cells[0].Search.Candidates.Select(one => $"{SearchResult.Describe(one.Settings)} {one.State}");

        Assert.True(plan.IsSearching);
        Assert.Equal(Fates(then), Fates(now));
        Assert.Equal(then.Cells[0].Search.BestCandidate, now.Cells[0].Search.BestCandidate);
    }

    private static int Trained(SweepTable table) =>
        table.Cells[0].Search.Candidates.Sum(candidate => candidate.Iterations);

    private static string Outcome(SweepTable table)
    {
        Cell cell = table.Cells[0];
        Assert.Contains(cell.Search.Candidates, candidate => candidate.State == CandidateState.Pruned);
        return Json.Write(
            new
            {
                cell.Search,
                trials = cell.Trials.Select(trial => new
                {
                    trial.Id,
                    trial.OneStep,
                    trial.Vpt,
                }),
            }
        );
    }
}
