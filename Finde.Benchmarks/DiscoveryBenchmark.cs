using System.Diagnostics;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Search;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using Finde.Core.Systems;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Benchmarks;

/// <summary>Scores the search for formulas on files of equations whose invariants are known.</summary>
internal static class DiscoveryBenchmark
{
    /// <summary>A formula is right if it changes by less than this along fresh, clean series.</summary>
    private const double Steady = 1e-3;

    /// <summary>Fresh starts come from a seed that no draw uses.</summary>
    private const int FreshSeed = 1000;

    private static readonly double[] NoiseLevels = [0, 0.01, 0.05, 0.1];

    /// <summary>Prints a table in Markdown, and each wrong count on standard error.</summary>
    public static void Run(string folder, int draws)
    {
        Equations[] systems = [.. Directory.GetFiles(folder, "*.yaml").Order().Select(EquationFile.Read)];
        Console.WriteLine(
            Invariant($"| Noise | Counts right, of {systems.Length} | False laws | Formulas steady to 0.1%, ")
                + Invariant($"of {systems.Sum(system => system.Invariants.Length)} | Slowest search |")
        );
        Console.WriteLine("|--:|--:|--:|--:|--:|");
        foreach (double noise in NoiseLevels)
        {
            Outcome[][] outcomes =
            [
                .. Enumerable
                    .Range(0, draws)
                    .Select(seed =>
                        systems.Select(system => Score(system with { Noise = noise, Seed = seed })).ToArray()
                    ),
            ];

            string ByDraw(Func<Outcome, int> count) => string.Join(", ", outcomes.Select(draw => draw.Sum(count)));

            double slowest = outcomes.Max(draw => draw.Max(outcome => outcome.Seconds));
            Console.WriteLine(
                Invariant($"| {noise:0%} | {ByDraw(one => one.IsRight ? 1 : 0)} | ")
                    + Invariant($"{ByDraw(one => one.FalseLaws)} | {ByDraw(one => one.SteadyFormulas)} | ")
                    + Invariant($"{slowest:0} s |")
            );
        }
    }

    private static Outcome Score(Equations system)
    {
        var data = new Measurements(system.Origin, system.State, system.Simulate().Series);
        long start = Stopwatch.GetTimestamp();
        Verdict verdict = InvariantDiscovery
            .Search(data, TermLibrary.Functions, seed: 0, new() { MaxDegreeOfParallelism = Environment.ProcessorCount })
            .Conclude();
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        Trajectories fresh = (system with { Noise = 0, Seed = FreshSeed }).Simulate();
        int steady = verdict.Formulas.Count(formula =>
            Drift(FormulaParser.Parse(formula.Expression, system.State), fresh) < Steady
        );
        bool isRight = verdict.Count >= system.Invariants.Length && verdict.Count <= system.MaxInvariants;
        if (!isRight)
        {
            Console.Error.WriteLine(
                Invariant($"{system.Origin}, noise {system.Noise:0%}, draw {system.Seed}: ")
                    + Invariant($"{verdict.Headline} It has {system.Invariants.Length}.")
            );
        }

        return new(
            isRight,
            Math.Max(0, (verdict.Count ?? 0) - system.MaxInvariants),
            Math.Min(steady, system.Invariants.Length),
            seconds
        );
    }

    /// <summary>
    /// The largest change along a series, over the spread between series. A constraint has no spread, so there it is
    /// over its change for a typical move of the state.
    /// </summary>
    private static double Drift(Expression formula, Trajectories data)
    {
        double[] deviation = data.Moments().Deviation;

        double Slope(Series series)
        {
            var gradient = new double[data.Dimension];
            formula.AddGradient(series[0], 1, gradient);
            return Spans.Norm([.. gradient.Zip(deviation, (slope, spread) => slope * spread)]);
        }

        double Change(Series series) =>
            Enumerable
                .Range(1, series.Steps)
                .Max(row => Math.Abs(formula.Value(series[row]) - formula.Value(series[0])));

        double between = data.Series.Select(series => formula.Value(series[0])).PopulationStandardDeviation();
        double typical = data.Series.Average(Slope);
        return data.Series.Max(Change) / (between > 1e-9 * typical ? between : typical);
    }

    private sealed record Outcome(bool IsRight, int FalseLaws, int SteadyFormulas, double Seconds);
}
