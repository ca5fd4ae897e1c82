using Finde.Core.Data;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;
using static Finde.Benchmarks.PeerTraining;

namespace Finde.Benchmarks;

/// <summary>The simd engine against PyTorch with torchdiffeq, both with the paper's dopri5.</summary>
internal static class PyTorchBenchmark
{
    private const int Iterations = 500;

    public static void Run(string python)
    {
        using var peer = new PythonPeer(python, "pytorch_peer.py");
        Console.WriteLine($"{"", -24}{"PyTorch", 17}{"simd", 25}{"simd, solver: auto", 25}");
        Console.WriteLine(
            $"{"Model", -24}{"ms", 8}{"loss", 9}{"ms", 8}{"loss", 9}{"ratio", 8}{"ms", 8}{"loss", 9}{"ratio", 8}"
        );
        List<(double Same, double Auto)> ratios = [];
        foreach (TrialSettings settings in Cases())
        {
            Dataset data = settings.Data.Generate();
            Timing theirs = TimePeer(peer, settings, data, Iterations);
            Timing same = TimeSimd(settings, data, Iterations);
            Timing auto = TimeSimd(settings with { Solver = TrialSettings.AutoSolver }, data, Iterations);
            ratios.Add((theirs.Seconds / same.Seconds, theirs.Seconds / auto.Seconds));
            Console.WriteLine(
                $"{settings.ModelLabel, -24}{theirs}{same}{ratios[^1].Same, 7:0.0}×{auto}{ratios[^1].Auto, 7:0.0}×"
            );
        }

        double meanSame = ratios.Select(ratio => ratio.Same).GeometricMean();
        double meanAuto = ratios.Select(ratio => ratio.Auto).GeometricMean();
        Console.WriteLine($"{"geometric mean", -58}{meanSame, 7:0.0}×{meanAuto, 24:0.0}×");
    }
}
