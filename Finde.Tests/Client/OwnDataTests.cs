using System.Text.Json.Nodes;
using Finde.Core;
using Finde.Tests.Support;

namespace Finde.Tests.Client;

[Trait("Needs", "Server")]
[Trait("Takes", "Minutes")]
public class OwnDataTests(Postgres postgres) : IClassFixture<Postgres>
{
    [Fact]
    public async Task From_a_file_to_a_count_formulas_a_prediction_and_an_exported_model()
    {
        using var folder = new TempFolder();
        string file = folder.Write("species.csv", Simulated.Species.ToCsv().Replace("t,x,", "t,=x,"));
        Task<(string Output, string Error)> Finde(params string[] arguments) =>
            Child.Finde([.. arguments, "--home", folder["home"]]).Ends();

        JsonNode reading = JsonNode.Parse((await Child.Finde("inspect", file, "--format", "json").Ends()).Output);
        JsonNode verdict = JsonNode.Parse(
            (await Finde("discover", file, "--set", "iterations=1500", "--set", "seeds=1", "--format", "json")).Output
        );
        string trial = ((string)verdict["trial"])[..6];
        string[] rows = (
            await Finde(
                "predict",
                trial,
                "--from",
                "1,0.5,0.75",
                "--from",
                folder.Write("starts.csv", "z,y,=x\n0.5,0.6,0.7\n"),
                "--steps",
                "20"
            )
        ).Output.Split('\n');
        string formulas = (await Finde("formulas", trial)).Output;
        await Finde("export", trial, "-o", folder["model"]);

        Assert.Equal(
            (15, 3015, "t", 0),
            ((int)reading["series"], (int)reading["rows"], (string)reading["time"], reading["warnings"].AsArray().Count)
        );
        Assert.Equal(0.05, (double)reading["step"]["median"], 1e-9);
        Assert.Equal((2, "x*y*z"), ((int)verdict["count"], (string)verdict["formulas"][1]["expression"]));
        Assert.Equal(["base", "dfinde"], verdict["table"]["cells"].AsArray().Select(cell => (string)cell["variant"]));
        Assert.Equal((string)verdict["table"]["cells"][1]["trials"][0]["id"], (string)verdict["trial"]);
        Assert.Equal((2, 2), ((int)verdict["evidence"][0]["k"], (int)verdict["evidence"][0]["steady"]));
        Assert.Matches(@"^  x \+ y \+ z .*\n  x\*y\*z .*\n$", formulas);
        Assert.Equal(["series,t,'=x,y,z", "1,0,1,0.5,0.75", "2,0,0.7,0.6,0.5"], [rows[0], rows[1], rows[22]]);
        using TrainedModel exported = TrainedModel.Load(folder["model"]);
        Assert.Equal(exported.Predict([1, 0.5, 0.75], 20).Last(), rows[21].Split(',')[2..].Select(double.Parse));
    }

    [SkippableFact]
    public async Task A_file_reaches_a_silo_for_a_sweep_or_a_detached_discovery_and_goes_with_its_last_sweep()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());
        string[] ports = [$"{TestPorts.Take()}", $"{TestPorts.Take()}", $"{TestPorts.Take()}"];
        using Child silo = Child.Dotnet(
            "finde-silo",
            [
                "--database",
                cluster.Database,
                "--keys",
                cluster.Keys,
                "--port",
                ports[0],
                "--gateway-port",
                ports[1],
                "--http-port",
                ports[2],
            ]
        );
        Task<(string Output, string Error)> Finde(params string[] arguments) =>
            Child.Finde([.. arguments, "--cluster", $"127.0.0.1:{ports[1]}", "--keys", cluster.Keys]).Ends();
        cluster.Folder.Write(
            "long.csv",
            "t,q,v\n"
                + string.Join(
                    '\n',
                    Enumerable.Range(0, 200_000).Select(i => $"{i},{Math.Sin(i * 0.1):F5},{Math.Cos(i * 0.1):F5}")
                )
        );
        await silo.Says("Joined the cluster");

        JsonNode cell = JsonNode.Parse(
            (
                await Finde(
                    "run",
                    cluster.Folder.Write("sweep.yaml", "dataset: long.csv\nseeds: 1\niterations: 20"),
                    "--format",
                    "json"
                )
            ).Output
        )["cells"][0];

        Assert.Equal(
            ("long.csv", "finished", 2),
            ((string)cell["dataset"], (string)cell["trials"][0]["state"], await cluster.Count("finde_data"))
        );
        await Finde("delete", "last");
        Assert.Equal(0, await cluster.Count("finde_data"));

        string species = cluster.Folder.Write("species.csv", Simulated.Species.ToCsv());
        string discovery = (await Finde("discover", species, "--detach", "--set", "iterations=100")).Output.Trim();
        Assert.StartsWith("Exactly 2 conserved quantities.", (await Finde("watch", discovery)).Output);
    }

    [Fact]
    public async Task A_check_serves_in_a_script_and_has_its_plot_in_the_report()
    {
        using var folder = new TempFolder();
        string file = folder.Write("species.csv", Simulated.Species.ToCsv());
        Child Finde(params string[] arguments) => Child.Finde([.. arguments, "--home", folder["home"]]);
        string[] checks = ["discover", file, "--check", "x + a*y + z", "--check", "x*y"];

        await Finde([.. checks[..4], "--strict"]).Ends(0);
        await Finde([.. checks, "--strict"]).Ends(1);
        JsonNode verdict = JsonNode.Parse((await Finde([.. checks, "--format", "json"]).Ends(0)).Output);
        await Finde("report", "last", "-o", folder["report.html"]).Ends();

        Assert.Equal(
            [("x + y + z", true), ("x*y", false)],
            verdict["checks"].AsArray().Select(check => ((string)check["expression"], (bool)check["passed"]))
        );
        Assert.Null(verdict["table"]);
        Assert.Matches(
            "(?s)1 of 2 checks passed.*<math.*failed: drift.*id=\"quantities-1\"",
            await File.ReadAllTextAsync(folder["report.html"])
        );
    }

    [Fact]
    public async Task A_sweep_says_once_how_its_file_was_read_and_keeps_that_for_its_table()
    {
        const string Reading =
            "species.csv: 3015 rows in 15 series, by series; time t in steps of 0.05; state x, y, z.";
        using var folder = new TempFolder();
        folder.Write("species.csv", Simulated.Species.ToCsv());
        string sweep = folder.Write("sweep.yaml", "dataset: species.csv\nseeds: 1\niterations: 5\nwidth: [8, 16]");
        Child Finde(params string[] arguments) => Child.Finde([.. arguments, "--home", folder["home"]]);

        (_, string said) = await Finde("run", sweep).Ends();
        (string table, _) = await Finde("table", "last", "--format", "json").Ends();

        Assert.Equal(2, said.ReplaceLineEndings(" ").Split(Reading).Length);
        Assert.Equal(Reading, (string)JsonNode.Parse(table)["reading"]);
    }

    [Fact]
    public async Task Inspect_names_each_columns_role_and_each_guess()
    {
        using var folder = new TempFolder();
        string file = folder.Write("a.csv", "t,k,x,F\n0,2,1,5\n1,2,3,0\n2,2,2,7\n0,4,6,1\n1,4,1,9\n2,4,4,3\n");

        (string text, _) = await Child.Finde("inspect", file, "--inputs", "F").Ends();
        JsonNode json = JsonNode.Parse(
            (await Child.Finde("inspect", file, "--inputs", "F", "--format", "json").Ends()).Output
        );

        Assert.Matches(@"(?s)State .*\nx .*Parameter .*\nk .*Input .*\nF .*by restarts, since t starts again", text);
        Assert.Equal(
            ("x", "k", "F"),
            ((string)Assert.Single(json["state"].AsArray()), (string)json["parameters"][0], (string)json["inputs"][0])
        );
        Assert.Equal(
            ["parameter", "state", "input"],
            json["columns"].AsArray().Select(column => (string)column["role"])
        );
        Assert.Equal(
            ["separator", "header", "time", "series"],
            json["guesses"].AsArray().Select(guess => (string)guess["subject"])
        );
    }

    [Fact]
    public async Task Inspect_draws_what_it_read_and_reports_a_mistyped_flag_as_one()
    {
        using var folder = new TempFolder();
        const string Text = "t,<q>\n0,1\n1,3\n2,2\n";
        string data = folder.Write("swing.csv", Text);

        await new Child(Child.Host, [Child.PathOf("finde"), "inspect", "--plot", data], folder: folder.Path).Ends();
        await Child.Finde("inspect", data, "--plot", folder["page.html"]).Ends();
        (_, string refusal) = await Child.Finde("inspect", data, "--tiem", "t").Ends(2);

        Assert.Equal(Text, await File.ReadAllTextAsync(data));
        Assert.Contains("&lt;q&gt;", await File.ReadAllTextAsync(folder["swing-plot.svg"]));
        Assert.Contains("<svg", await File.ReadAllTextAsync(folder["page.html"]));
        Assert.Contains("unknown option '--tiem'. Did you mean '--time'?", refusal);
    }
}
