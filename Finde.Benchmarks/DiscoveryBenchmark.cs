using Finde.Core.Systems;

namespace Finde.Benchmarks;

/// <summary>Scores discovery, without networks, on files of equations whose invariants are known.</summary>
internal static class DiscoveryBenchmark
{
    private static readonly double[] NoiseLevels = [0, 0.01, 0.05, 0.1];

    /// <summary>Prints a table in Markdown, and each verdict on standard error.</summary>
    /// <param name="noises">Empty for the usual levels.</param>
    public static void Run(string folder, int draws, double[] noises)
    {
        Equations[] systems = Read(folder);
        Console.WriteLine(
            $"| Noise | Counts right, of {systems.Length} | False laws | Formulas steady to 0.1%, "
                + $"of {systems.Sum(system => system.Invariants.Length)} | Marked exact | Of those, curve fits | Time |"
        );
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|--:|");
        List<DiscoveryScore> all = [];
        foreach (double noise in noises is [] ? NoiseLevels : noises)
        {
            DiscoveryScore[] Draw(int seed) =>
                [.. systems.Select(system => DiscoveryScore.Of(system with { Noise = noise, Seed = seed }))];

            DiscoveryScore[][] scores = [.. Enumerable.Range(0, draws).Select(Draw)];
            all.AddRange(scores.SelectMany(draw => draw));
            string ByDraw(Func<DiscoveryScore, int> count) => string.Join(", ", scores.Select(draw => draw.Sum(count)));

            Console.WriteLine(
                $"| {noise:0%} | {ByDraw(one => one.IsRight ? 1 : 0)} | {ByDraw(one => one.FalseLaws)} | "
                    + $"{ByDraw(one => one.SteadyFormulas)} | {ByDraw(one => one.Exact)} | {ByDraw(one => one.ExactCurveFits)} | "
                    + $"{scores.Average(draw => draw.Sum(one => one.Seconds)):0} s |"
            );
        }

        PrintRules(all);
    }

    /// <summary>For systems that conserve nothing, so that every law is a false one.</summary>
    public static void RunWithoutLaws(string folder)
    {
        Equations[] systems = Read(folder);
        Console.WriteLine($"| Series | Noise | With a false law, of {systems.Length} | Count of 0 | Cannot tell |");
        Console.WriteLine("|--:|--:|--:|--:|--:|");
        List<DiscoveryScore> all = [];
        foreach (int series in (int[])[1, 3, 30])
        {
            foreach (double noise in (double[])[0, 0.05])
            {
                DiscoveryScore[] scores =
                [
                    .. systems
                        .AsParallel()
                        .AsOrdered()
                        .Select(system => DiscoveryScore.Of(system with { Noise = noise, Series = series })),
                ];
                all.AddRange(scores);
                Console.WriteLine(
                    $"| {series} | {noise:0%} | {scores.Count(one => one.FalseLaws > 0)} | "
                        + $"{scores.Count(one => one.Count == 0)} | {scores.Count(one => one.Count is null)} |"
                );
            }
        }

        PrintRules(all);
    }

    private static Equations[] Read(string folder) =>
        [.. Directory.GetFiles(folder, "*.yaml").Order().Select(EquationFile.Read)];

    /// <summary>A rule that never decides alone could go.</summary>
    private static void PrintRules(List<DiscoveryScore> scores)
    {
        IEnumerable<string> tallies = Core.Discovery.Judging.Policy.Rules.Select(rule =>
            $"{rule.Name} {scores.Count(score => score.DecidingRules.Contains(rule.Name))}"
        );
        Console.WriteLine($"\nCases in which a rule alone stopped some proposal: {string.Join(", ", tallies)}.");
    }
}
