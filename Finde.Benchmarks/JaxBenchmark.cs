using Finde.Core.Data;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;
using static Finde.Benchmarks.PeerTraining;

namespace Finde.Benchmarks;

/// <summary>The simd engine against a JAX program that is compiled whole, both with Adam and one RK4 step.</summary>
internal static class JaxBenchmark
{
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
            foreach (TrialSettings settings in Cases(["solver=rk4", .. sizes]))
            {
                Dataset data = settings.Data.Generate();
                Timing theirs = TimePeer(peer, settings, data);
                Timing ours = TimeSimd(settings, data);
                ratios.Add(theirs.Seconds / ours.Seconds);
                Console.WriteLine($"{settings.ModelLabel, -24}{theirs}{ours}{ratios[^1], 7:0.00}×");
            }

            Console.WriteLine($"{"geometric mean", -58}{ratios.GeometricMean(), 7:0.00}×");
        }
    }
}
