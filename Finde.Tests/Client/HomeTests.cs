using System.Text.Json.Nodes;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Client;

/// <summary>Looking at a home, serving it, and choosing its slots.</summary>
[Trait("Needs", "Server")]
[Trait("Takes", "Minutes")]
public sealed class HomeTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task Looking_at_a_home_starts_no_silo_and_shows_what_a_silo_would()
    {
        string[] run = ["run", _folder.Write("sweep.yaml", Tiny), "--set", "seeds=2", "--format", "json"];
        (string table, _) = await Finde(run).Ends();
        Directory.Delete(Path.Join(_folder["home"], "logs"), recursive: true);

        Assert.Equal(table, (await Finde("table", "last", "--format", "json").Ends()).Output);
        Assert.Contains("2/2 trials done", (await Finde("status", "last").Ends()).Output);
        Assert.Contains("finished", (await Finde("list").Ends()).Output);
        Assert.False(Directory.Exists(Path.Join(_folder["home"], "logs")));
    }

    [SkippableFact]
    public async Task A_served_home_trains_a_detached_sweep_and_keeps_its_pages_afterwards()
    {
        Tools.RequireSignals();
        using Child server = Finde("serve", "--slots", "1");
        await server.Says("Serving");
        string file = _folder.Write("sweep.yaml", Tiny);

        await Finde("run", file, "--detach", "--set", "iterations=100000000").Ends();
        await Eventually.Get(
            async () => (await Finde("status", "last").Ends()).Output,
            status => status.Contains("1 running")
        );
        await Finde("cancel", "last").Ends();
        await Finde("run", file, "--set", "name=ended").Ends();
        using var http = new HttpClient();
        string page = await http.GetStringAsync(server.Output.Split('\n')[0]["Sweeps: ".Length..]);
        await server.Signal("TERM");

        Assert.Contains("ended", page);
        Assert.Equal(0, await server.Exit());
    }

    [SkippableFact]
    public async Task Retry_takes_the_slots_that_the_run_had()
    {
        async Task<int> SlotsOf(Child command)
        {
            using (command)
            {
                await command.Says("trials done");
                (string nodes, _) = await Finde("nodes", "--format", "json").Ends();
                await Finde("cancel", "last").Ends();
                await command.Exit();
                return JsonNode.Parse(nodes)[0]["slots"].AsArray().Count;
            }
        }

        Assert.Equal(
            7,
            await SlotsOf(
                Finde("run", _folder.Write("sweep.yaml", Tiny), "--set", "iterations=100000000", "--slots", "7")
            )
        );
        Assert.Equal(7, await SlotsOf(Finde("retry", "last")));
        Assert.Equal(5, await SlotsOf(Finde("retry", "last", "--slots", "5", "--gpus", "none")));
    }

    /// <summary>The holder is killed, so no file lock stands in the way, as on a file system whose locks are local.</summary>
    [Fact]
    public async Task A_home_that_another_machine_holds_is_refused_with_its_name_and_left_untouched()
    {
        string holder = Path.Join(_folder["home"], "holder");
        using (Child server = Finde("serve", "--slots", "1"))
        {
            await server.Says("Serving");
        }

        string here = await File.ReadAllTextAsync(holder);
        JsonNode elsewhere = JsonNode.Parse(here);
        (elsewhere["machine"], elsewhere["boot"]) = ("node7", "another");
        await File.WriteAllTextAsync(holder, elsewhere.ToJsonString());
        string[] run = ["run", _folder.Write("sweep.yaml", Tiny)];

        Assert.Matches("held by .* on node7 .*delete .*holder", (await Finde("list").Ends(2)).Error);
        Assert.Contains("on node7", (await Finde(run).Ends(2)).Error);
        Assert.Equal(elsewhere.ToJsonString(), await File.ReadAllTextAsync(holder));

        await File.WriteAllTextAsync(holder, here);
        await Finde(run).Ends();
        Assert.False(File.Exists(holder));
    }

    /// <summary>The runtime reports its heap's limit as the machine's memory, as it does a container's.</summary>
    [Theory]
    [InlineData("simd")]
    [InlineData("torch")]
    public async Task A_trial_too_large_for_the_machine_fails_by_itself_and_its_silo_goes_on(string engine)
    {
        var smallMachine = new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = $"{256 << 20:x}" };
        string grid = "grid:\n- { width: 512, batch: 30000 }\n- { width: 8, batch: 8 }\n";
        string file = _folder.Write("sweep.yaml", Tiny.Replace("width: 8\nbatch: 8\n", "") + grid);
        string[] run = ["run", file, "--set", $"engine={engine}", "--slots", "1", "--format", "json"];

        (string table, _) = await Child.Dotnet("finde", [.. run, "--home", _folder["home"]], smallMachine).Ends(1);

        TrialRow[] trials = [.. Json.Read<SweepTable>(table).Cells.Select(cell => cell.Trials.Single())];
        Assert.Equal([TrialState.Failed, TrialState.Finished], trials.Select(trial => trial.State));
        Assert.StartsWith(
            "out of memory: it needs more than the 0.21 GiB that this machine can spare",
            trials[0].Error
        );
    }

    public void Dispose() => _folder.Dispose();

    private Child Finde(params string[] arguments) => Child.Finde([.. arguments, "--home", _folder["home"]]);
}
