using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Dapper;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Tests.Support;
using Microsoft.Data.Sqlite;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Client;

/// <summary>The real program, with the silo that it hosts itself.</summary>
[Trait("Needs", "Server")]
[Trait("Takes", "Minutes")]
public sealed class EmbeddedTests : IDisposable
{
    private const string Endless = "iterations=1000000000";

    private readonly TempFolder _folder = new();

    private string Sweep => _folder.Write("sweep.yaml", Tiny);

    [Fact]
    public async Task One_command_runs_a_sweep_and_the_others_find_it()
    {
        SweepPlan plan = TinyPlan("engine=auto,torch");

        (string output, string error) = await Finde("run", Sweep, "--set", "engine=auto,torch", "--format", "json")
            .Ends();

        SweepTable table = Json.Read<SweepTable>(output);
        Cluster.AssertUndisturbed(plan, table);
        Assert.Equal(["simd", "torch"], table.Cells.Select(cell => cell.Trials[0].Engine));
        Assert.EndsWith("2/2 trials done\n", error);
        Assert.DoesNotContain('\e', error);
        Assert.Contains(
            "2/2 trials done, 2 reused",
            (await Finde("run", Sweep, "--set", "engine=auto,torch").Ends()).Error
        );
        Assert.Contains("73.66", (await Finde("table", plan.Id[..3], "--compare", "paper").Ends()).Output);
        Assert.Equal($"Deleted {plan.Id}.\n", (await Finde("delete", "last").Ends()).Output);
        Assert.Contains("no sweeps", (await Finde("status", "last").Ends(2)).Error);
    }

    [Fact]
    public async Task A_trial_trains_on_from_a_finished_one_which_outlives_its_sweep()
    {
        async Task<TrialRow> Run(params string[] arguments) =>
            Json.Read<SweepTable>((await Finde(["run", .. arguments, "--format", "json"]).Ends()).Output)
                .Cells[0]
                .Trials.Single();

        TrialRow first = await Run(Sweep, "--set", "variant=dfinde", "--set", "k=2", "--set", "learning-rate=0.02");
        string more = _folder.Write("more.yaml", $"from: {first.Id[..8]}\nlearning-rate: 1e-12");
        TrialRow unchanged = await Run(more);
        await Finde("delete", "sweep").Ends();
        TrialRow further = await Run(
            more,
            "--set",
            $"from={unchanged.Id}",
            "--set",
            "learning-rate=0.01",
            "--set",
            "iterations=300"
        );

        Assert.Equal(1, unchanged.OneStep.Value / first.OneStep.Value, 1e-3);
        Assert.InRange(further.OneStep.Value, 0, first.OneStep.Value / 2);
        Assert.Contains(
            "whose width is 8",
            (await Finde("run", more, "--set", "from=last", "--set", "width=9").Ends(2)).Error
        );
        Assert.Contains(
            "the state is x1, y1",
            (await Finde("run", more, "--set", "from=last", "--set", "dataset=2pend").Ends(2)).Error
        );
        await using var database = new SqliteConnection($"Data Source={_folder["home"]}/finde.db;Pooling=false");
        Assert.Equal(3, await database.ExecuteScalarAsync<int>("SELECT count(*) FROM finde_models"));
    }

    [Fact]
    public async Task Trials_and_loss_curves_come_as_tidy_rows_and_a_sweep_of_two_datasets_names_each_ones_model()
    {
        string[] sweep = ["--set", "dataset=fhn,2pend", "--set", "width=8,9", "--set", "seeds=2", "--format", "json"];
        SweepTable table = Json.Read<SweepTable>((await Finde(["run", Sweep, .. sweep]).Ends()).Output);

        string[][] trials =
        [
            .. (await Finde("table", "last", "--trials", "--format", "csv").Ends())
                .Output.TrimEnd()
                .Split('\n')
                .Select(line => line.Split(',')),
        ];
        JsonArray losses = JsonNode.Parse((await Finde("losses", "last", "--format", "json").Ends()).Output).AsArray();
        string chosen = (await Finde("export", "last", "-o", _folder["model"]).Ends()).Error;

        var last = trials[0].Zip(trials[^1]).ToDictionary();
        TrialRow expected = table.Cells[^1].Trials[^1];
        Assert.Equal(9, trials.Length);
        Assert.Subset(last.Keys.ToHashSet(), Setting.Resolved.Select(setting => setting.Name).ToHashSet());
        Assert.Equal((expected.Id, "2pend", "9", "1"), (last["trial"], last["dataset"], last["width"], last["seed"]));
        Assert.Equal(
            (expected.OneStep, expected.Validation.Vpt),
            (double.Parse(last["one_step"]), double.Parse(last["validation_vpt"]))
        );
        Assert.Equal(
            (8 * 30, expected.Id, 9, 30),
            (losses.Count, (string)losses[^1]["trial"], (int)losses[^1]["width"], (int)losses[^1]["iteration"])
        );
        Assert.Matches(@"several datasets.*\n  \w{8}  2pend node base width=\d seed \d\nTrial \w+: fhn node", chosen);
    }

    [SkippableFact]
    public async Task After_an_interruption_and_a_kill_the_same_command_ends_with_the_numbers_of_an_undisturbed_run()
    {
        Tools.RequireSignals();

        // The trial outlasts the test on any machine, so each run is stopped while it trains.
        TrialSettings settings = TinyTrial(Endless);
        string[] command = ["run", Sweep, "--set", Endless, "--format", "json"];

        using Child interrupted = Finde(command);
        await interrupted.Says("1 running");
        Checkpoint periodic = await Eventually.Get(StoredCheckpoint, stored => stored is not null);
        await interrupted.Signal("TERM");
        Assert.Contains("The same command resumes", (await interrupted.Ends(130)).Error);
        Checkpoint atSignal = await StoredCheckpoint();

        using Child killed = Finde(command);
        await Eventually.Get(StoredCheckpoint, stored => stored.Iteration != atSignal.Iteration);
        killed.Kill();
        Checkpoint beforeKill = await StoredCheckpoint();

        // Only a run that goes on from this checkpoint can end.
        byte[] nearTheEnd = (beforeKill with { Iteration = settings.Iterations - 10 }).ToBytes();
        await Query("UPDATE finde_checkpoints SET payload = @nearTheEnd", new { nearTheEnd });
        TrialRow row = Json.Read<SweepTable>((await Finde(command).Ends()).Output).Cells[0].Trials[0];

        using var undisturbed = new Training(settings, settings.Data.Generate());
        while (undisturbed.Iteration < beforeKill.Iteration)
        {
            undisturbed.Step();
        }

        var runner = new TrialRunner(TimeProvider.System);
        TrialResult expected = runner.Run(settings, "cpu", nearTheEnd, new Recorder(), default).Result;
        Assert.InRange(atSignal.Iteration, periodic.Iteration + 1, beforeKill.Iteration - 1);
        Assert.Equal(undisturbed.Engine.Parameters, beforeKill.Parameters);
        Assert.Equal(
            (TrialState.Finished, expected.OneStep, expected.Vpt, 2),
            (row.State, row.OneStep, row.Vpt, row.Attempts)
        );
    }

    [SkippableFact]
    public async Task A_disk_that_fills_up_holds_the_sweep_and_loses_no_result()
    {
        Tools.RequireSignals();
        string[] command = ["run", Sweep, "--set", "seeds=40", "--format", "json"];

        // No file may pass half a megabyte. The runtime's double mapping of code would count as one.
        using var limited = new Child(
            "sh",
            [
                "-c",
                "trap '' XFSZ; ulimit -f 1024; exec \"$@\"",
                "sh",
                Child.Host,
                Child.PathOf("finde"),
                .. command,
                "--home",
                _folder["home"],
            ],
            new Dictionary<string, string> { ["DOTNET_EnableWriteXorExecute"] = "0" }
        );
        await limited.Says("cannot use the database");
        await limited.Signal("TERM");
        int done = int.Parse(
            Regex.Matches((await limited.Ends(130)).Error, @"(\d+)/40 trials done")[^1].Groups[1].Value
        );

        SweepTable table = Json.Read<SweepTable>((await Finde(command).Ends()).Output);

        Assert.InRange(done, 1, table.Cells[0].Trials.Count(trial => trial.Reused));
        Cluster.AssertUndisturbed(TinyPlan("seeds=40"), table);
    }

    [Fact]
    public async Task A_second_finde_joins_the_first_and_takes_over_when_that_ends()
    {
        using Child first = Finde("run", Sweep, "--set", Endless, "--set", "name=endless", "--slots", "1");
        await first.Says("1 running");

        using Child second = Finde("run", Sweep, "--format", "json");
        await second.Says("0/1 trials done");
        JsonNode list = JsonNode.Parse((await Finde("list", "--format", "json").Ends()).Output);
        first.Kill();

        (string output, string error) = await second.Ends();
        Assert.Equal(["running", "running"], list.AsArray().Select(sweep => (string)sweep["state"]));
        Assert.All(["Joined the finde that is already running", "This process now runs the silo."], line =>
            Assert.Contains(line, error)
        );
        Cluster.AssertUndisturbed(TinyPlan(), Json.Read<SweepTable>(output));
    }

    [Fact]
    public async Task Cancelling_from_another_terminal_ends_the_run()
    {
        using Child run = Finde("run", Sweep, "--set", Endless, "--slots", "1");
        await run.Says("1 running");

        Assert.StartsWith("Cancelled sweep-", (await Finde("cancel", "last").Ends()).Output);

        (string output, string error) = await run.Ends(1);
        Assert.Contains("?1", output);
        Assert.Contains("finde retry", error);
    }

    [Theory]
    [InlineData("run quickstart --set device=cuda", "device cuda needs a GPU")]
    [InlineData("run quikstart", "Did you mean 'quickstart'?")]
    [InlineData("run quickstart --format xml", "unknown --format")]
    [InlineData("run quickstart --dryrun", "Did you mean '--dry-run'?")]
    [InlineData("run quickstart --detach", "--detach needs --cluster")]
    [InlineData("run quickstart --slots 0", "--slots must be")]
    [InlineData("tabel last", "Did you mean 'table'?")]
    [InlineData("list --cluster 127.0.0.1:1", "needs --keys")]
    public async Task Bad_input_exits_with_2_and_a_plain_message_before_anything_starts(string arguments, string cause)
    {
        (string output, string error) = await Finde(arguments.Split(' ')).Ends(2);

        Assert.Equal("", output);
        Assert.StartsWith("finde: ", error);
        Assert.Contains(cause, error);
        Assert.DoesNotContain("   at ", error);
        Assert.False(Directory.Exists(_folder["home"]));
    }

    [Fact]
    public async Task A_dry_run_lists_the_cells_and_touches_nothing()
    {
        Assert.Contains("46 cells, 230 trials", (await Finde("run", "table3", "--dry-run").Ends()).Output);
        Assert.False(Directory.Exists(_folder["home"]));
    }

    [Fact]
    public async Task Bench_times_both_engines_against_the_peak()
    {
        JsonNode bench = JsonNode.Parse(
            (
                await Finde(
                        "bench",
                        "--set",
                        "dataset=fhn",
                        "--set",
                        "variant=base",
                        "--set",
                        "width=16",
                        "--format",
                        "json"
                    )
                    .Ends()
            ).Output
        );

        JsonNode row = Assert.Single(bench["rows"].AsArray());
        Assert.Equal((double)row["torchMs"] / (double)row["simdMs"], (double)bench["ratio"], 1e-9);
        Assert.Equal(("fhn", 7), ((string)row["dataset"], (double)row["evaluations"]));
        Assert.True((double)bench["peakGflops"] > 0);
    }

    public void Dispose() => _folder.Dispose();

    private Child Finde(params string[] arguments) =>
        Child.Dotnet(
            "finde",
            arguments,
            new Dictionary<string, string> { ["FINDE_HOME"] = _folder["home"], ["LC_ALL"] = "de_DE.UTF-8" }
        );

    private async Task<Checkpoint?> StoredCheckpoint() =>
        await Query("SELECT payload FROM finde_checkpoints") is { } payload ? Checkpoint.Read(payload) : null;

    private async Task<byte[]?> Query(string sql, object? parameters = null)
    {
        string file = Path.Join(_folder["home"], "finde.db");
        await using var connection = new SqliteConnection($"Data Source={file};Pooling=false");
        return await connection.ExecuteScalarAsync<byte[]>(sql, parameters);
    }
}
