using Finde.Core.Data;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;
using static Finde.Benchmarks.PeerTraining;

namespace Finde.Benchmarks;

/// <summary>The simd engine against a JAX program that is compiled whole, both with Adam and one RK4 step.</summary>
internal static class JaxBenchmark
{
    /// <summary>
    /// A virtual machine's neighbours slow it by half for seconds at a time. So the two sides take short turns, and each
    /// one's best counts.
    /// </summary>
    private const int Rounds = 6;
    private const int Iterations = 80;

    private static readonly (string Name, string[] Settings)[] Sizes =
    [
        ("The default sizes", ["width=64", "batch=128"]),
        ("The paper's sizes", []),
    ];

    public static void Run(string python)
    {
        using var peer = new PythonPeer(python, "jax_peer.py");
        foreach ((string name, string[] sizes) in Sizes)
        {
            Console.WriteLine($"{name, -24}{"JAX ms", 8}{"loss", 9}{"simd ms", 8}{"loss", 9}{"ratio", 8}");
            List<double> ratios = [];
            TrialSettings[] cases = [.. Cases(["solver=rk4", .. sizes])];
            foreach ((TrialSettings settings, (Timing theirs, Timing ours)) in cases.Zip(BestTimes(peer, cases)))
            {
                ratios.Add(theirs.Seconds / ours.Seconds);
                Console.WriteLine($"{settings.ModelLabel, -24}{theirs}{ours}{ratios[^1], 7:0.00}×");
            }

            Console.WriteLine($"{"geometric mean", -58}{ratios.GeometricMean(), 7:0.00}×");
        }
    }

    private static IEnumerable<(Timing Theirs, Timing Ours)> BestTimes(PythonPeer peer, TrialSettings[] cases)
    {
        Dataset[] data = [.. cases.Select(settings => settings.Data.Generate())];
        List<(int Case, Timing Theirs, Timing Ours)> timings = [];
        for (int round = 0; round < Rounds; round++)
        {
            for (int i = 0; i < cases.Length; i++)
            {
                Timing theirs = TimePeer(peer, cases[i], data[i], Iterations);
                Timing ours = TimeSimd(cases[i], data[i], Iterations);
                timings.Add((i, theirs, ours));
            }
        }

        return from timing in timings
            group timing by timing.Case into rounds
            select (Best(rounds.Select(round => round.Theirs)), Best(rounds.Select(round => round.Ours)));
    }

    private static Timing Best(IEnumerable<Timing> timings) => timings.MinBy(timing => timing.Seconds)!;
}
