using System.CommandLine;
using Finde.CommandLine;
using Finde.Core.Trials;

namespace Finde.Benchmarks;

/// <summary>
/// What the cluster itself costs, how well discovery and searches do, and how training compares with its peers'.
/// <c>finde bench</c> times the engines against each other.
/// </summary>
internal static class Program
{
    private const string Small = "dataset: fhn\nrecipe: paper\n";

    private static Task<int> Main(string[] arguments)
    {
        if (arguments is [SiloProcess.Verb, .. var flags])
        {
            return SiloProcess.Serve(flags);
        }

        var server = new Option<string>("--database")
        {
            Description =
                "A PostgreSQL server on which this user may create a scratch database. Without it, "
                + "SQLite and one silo.",
        };
        var systems = new Option<string>("--systems")
        {
            Description =
                "For discovery and false-laws: another folder of equations, which list their invariants. "
                + "For networks: a folder of runs and their totals. For fields and experiments: tuned or aside.",
        };
        var noise = new Option<double[]>("--noise")
        {
            Description = "For discovery and experiments: a level of noise. May be repeated.",
        };
        var draws = new Option<int>("--draws")
        {
            Description = "For discovery and search: how often the data is drawn anew.",
            DefaultValueFactory = _ => 3,
        };
        var faults = new Option<int>("--faults")
        {
            Description = "For faults: how many.",
            DefaultValueFactory = _ => 100,
        };
        CancellationToken interrupted = default;
        var python = new Option<string>("--python")
        {
            Description =
                "For samplers, a Python that has Optuna. For pytorch, one that has PyTorch and torchdiffeq. For jax, one that has JAX.",
        };
        var scenarios = new Dictionary<string, Func<ParseResult, Task>>
        {
            ["bookkeeping"] = parsed => Bookkeeping(parsed.GetValue(server)),
            ["utilisation"] = parsed => Utilisation(parsed.GetValue(server)),
            ["scaling"] = parsed => Scaling(parsed.GetValue(server)),
            ["faults"] = parsed => FaultBenchmark.Run(parsed.GetValue(server), parsed.GetValue(faults), interrupted),
            ["discovery"] = parsed =>
                Task.Run(() =>
                    DiscoveryBenchmark.Run(
                        parsed.GetValue(systems) ?? "examples/systems",
                        parsed.GetValue(draws),
                        parsed.GetValue(noise) ?? []
                    )
                ),
            ["false-laws"] = parsed =>
                Task.Run(() => DiscoveryBenchmark.RunWithoutLaws(parsed.GetValue(systems) ?? "examples/systems/none")),
            ["fields"] = parsed => Task.Run(() => FieldsBenchmark.Run(parsed.GetValue(systems))),
            ["networks"] = parsed => Task.Run(() => NetworksBenchmark.Run(parsed.GetValue(systems))),
            ["bodies"] = _ => Task.Run(BodiesBenchmark.Run),
            ["readers"] = parsed => Task.Run(() => ReadersBenchmark.Run(parsed.GetValue(python) ?? "python3")),
            ["experiments"] = parsed =>
                Task.Run(() => ExperimentsBenchmark.Run(parsed.GetValue(systems), parsed.GetValue(noise) ?? [])),
            ["samplers"] = parsed => Task.Run(() => SamplerBenchmark.Run(parsed.GetValue(python))),
            ["search"] = parsed => Task.Run(() => SearchBenchmark.Run(parsed.GetValue(draws))),
            ["early-scores"] = _ => Task.Run(EarlyScoreBenchmark.Run),
            ["jax"] = parsed => Task.Run(() => JaxBenchmark.Run(parsed.GetValue(python) ?? "python3")),
            ["pytorch"] = parsed => Task.Run(() => PyTorchBenchmark.Run(parsed.GetValue(python) ?? "python3")),
        };
        var scenario = new Argument<string>("SCENARIO").AcceptOnlyFromAmong([.. scenarios.Keys]);
        var command = new RootCommand(
            "Benchmarks of the cluster, of discovery, of searching, and against PyTorch and JAX."
        )
        {
            scenario,
            server,
            systems,
            draws,
            noise,
            faults,
            python,
        };
        command.SetAction(
            (parsed, cancellation) =>
            {
                interrupted = cancellation;
                return scenarios[parsed.GetRequiredValue(scenario)](parsed);
            }
        );
        return ConsoleApp.Run(command, arguments);
    }

    /// <summary>One slot, and trials that take no time: all of the slot's time is bookkeeping.</summary>
    private static async Task Bookkeeping(string? server)
    {
        var runner = new SleepingRunner(TimeSpan.Zero);
        await using ScratchCluster cluster = await ScratchCluster.Create(server);
        await cluster.AddSilo(slots: 1, runner);
        await cluster.Run(Small + "seeds: 1000\ndata-seed: 1");
        foreach (int trials in (int[])[1000, 10_000])
        {
            TimeSpan time = await cluster.Run(Small + $"seeds: {trials}\ndata-seed: {trials}");
            Console.WriteLine($"{trials, 6} trials: {time.TotalMilliseconds / trials:0.00} ms of slot time each");
        }
    }

    /// <summary>
    /// The share of slot time spent in trials, from the submission until the last trial leaves the queue.
    /// </summary>
    private static async Task Utilisation(string? server)
    {
        const int Silos = 16;
        const int SlotsEach = 8;
        const int Rounds = 10;
        var runner = new SleepingRunner(TimeSpan.FromSeconds(3));
        await using ScratchCluster cluster = await ScratchCluster.Create(server);
        for (int i = 0; i < Silos; i++)
        {
            await cluster.AddSilo(SlotsEach, runner);
        }

        await cluster.Run(Small + $"seeds: {2 * Silos * SlotsEach}\ndata-seed: 1");
        runner.Spans.Clear();
        DateTime start = DateTime.UtcNow;
        await cluster.Run(Small + $"seeds: {Rounds * Silos * SlotsEach}");
        DateTime end = runner.Spans.Max(span => span.Start);
        double busy = runner.Spans.Sum(span => ((span.End < end ? span.End : end) - span.Start).TotalSeconds);
        Console.WriteLine(
            $"{Silos} silos, {Silos * SlotsEach} slots, {runner.Spans.Count} trials of about 3 s: "
                + $"{busy / (Silos * SlotsEach * (end - start).TotalSeconds):0.0%} busy while work was queued"
        );
    }

    /// <summary>
    /// The same real training on one silo of one slot, and then on two. The data seed differs so that nothing is
    /// reused.
    /// </summary>
    private static async Task Scaling(string? server)
    {
        const string Sweep = "dataset: fhn\nrecipe: fast\nvariant: [base, dfinde]\nk: 2\nseeds: 8\n";
        await using ScratchCluster cluster = await ScratchCluster.Create(server);
        var seconds = new double[2];
        for (int silos = 1; silos <= 2; silos++)
        {
            await cluster.AddSilo(slots: 1, new TrialRunner(TimeProvider.System));
            await cluster.Run(Sweep + $"iterations: 1000\ndata-seed: {10 + silos}");
            seconds[silos - 1] = (await cluster.Run(Sweep + $"data-seed: {silos}")).TotalSeconds;
        }

        Console.WriteLine(
            $"one silo {seconds[0]:0.0} s, two silos {seconds[1]:0.0} s: {seconds[0] / seconds[1]:0.00} times as fast"
        );
    }
}
