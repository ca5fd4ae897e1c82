using System.Runtime.InteropServices;
using Finde.Core.Data;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;

namespace Finde.Benchmarks;

/// <summary>
/// The first iterations of the paper's recipe, on the simd engine and in PyTorch with torchdiffeq. Each has one core
/// and the same series, and draws its own weights and batches.
/// </summary>
internal static class PyTorchBenchmark
{
    private const int TimedIterations = 500;

    private const string Sweep = """
        recipe: paper
        seeds: 1
        test-series: 1
        test-steps: 1
        validation-series: 0
        grid:
          - { dataset: fhn, variant: [base, cfinde], k: 2 }
          - { dataset: 2body, base: hnn, variant: dfinde, k: 2 }
          - { dataset: 2pend, variant: cfinde, k: 5 }
        """;

    public static void Run(string python)
    {
        using var peer = new PythonPeer(python, "pytorch_peer.py");
        Console.WriteLine($"{"", -24}{"PyTorch", 17}{"simd", 25}{"simd, solver: auto", 25}");
        Console.WriteLine(
            $"{"Model", -24}{"ms", 8}{"loss", 9}{"ms", 8}{"loss", 9}{"ratio", 8}{"ms", 8}{"loss", 9}{"ratio", 8}"
        );
        List<(double Same, double Auto)> ratios = [];
        foreach (PlannedCell cell in SweepPlanner.Plan(SweepFile.Parse(Sweep, "pytorch", [])).Cells)
        {
            Dataset data = cell.Settings.Data.Generate();
            Timing theirs = TimePeer(peer, cell.Settings, data);
            Timing same = TimeSimd(cell.Settings, data);
            Timing auto = TimeSimd(cell.Settings with { Solver = TrialSettings.AutoSolver }, data);
            ratios.Add((theirs.Seconds / same.Seconds, theirs.Seconds / auto.Seconds));
            Console.WriteLine(
                $"{cell.Settings.ModelLabel, -24}{theirs}{same}{ratios[^1].Same, 7:0.0}×{auto}{ratios[^1].Auto, 7:0.0}×"
            );
        }

        double meanSame = ratios.Select(ratio => ratio.Same).GeometricMean();
        double meanAuto = ratios.Select(ratio => ratio.Auto).GeometricMean();
        Console.WriteLine($"{"geometric mean", -58}{meanSame, 7:0.0}×{meanAuto, 24:0.0}×");
    }

    /// <summary>The first iteration compiles and allocates, so neither side counts it.</summary>
    private static Timing TimeSimd(TrialSettings settings, Dataset data)
    {
        using var training = new Training(settings, data);
        training.Step();
        double before = training.Seconds;
        for (int i = 0; i < TimedIterations; i++)
        {
            training.Step();
        }

        return new((training.Seconds - before) / TimedIterations, training.Loss ?? double.NaN);
    }

    private static Timing TimePeer(PythonPeer peer, TrialSettings settings, Dataset data)
    {
        string states = Path.GetTempFileName();
        try
        {
            double[] values = [.. data.Train.Series.SelectMany(series => series.States)];
            File.WriteAllBytes(states, MemoryMarshal.AsBytes(values.AsSpan()));
            peer.Send(
                new
                {
                    states,
                    series = data.Train.Series.Count,
                    data.Train.Dimension,
                    settings.Data.Dt,
                    settings.Base,
                    settings.SecondOrder,
                    settings.Variant,
                    settings.K,
                    settings.Width,
                    settings.Batch,
                    settings.LearningRate,
                    settings.Iterations,
                    settings.Rtol,
                    settings.Atol,
                    timed = TimedIterations,
                }
            );
            double[] answer = peer.Receive<double[]>();
            return new(answer[0], answer[1]);
        }
        finally
        {
            File.Delete(states);
        }
    }

    /// <param name="Seconds">Of an iteration.</param>
    /// <param name="Loss">Of the last batch, which shows that both sides learn alike.</param>
    private sealed record Timing(double Seconds, double Loss)
    {
        public override string ToString() => $"{1e3 * Seconds, 8:0.0}{Loss, 9:0.0e0}";
    }
}
