using System.Runtime.InteropServices;
using Finde.Core.Data;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Benchmarks;

/// <summary>
/// Times the first iterations of the paper's recipe, on the simd engine and in a peer. Each has one core and the same
/// series, and draws its own weights and batches.
/// </summary>
internal static class PeerTraining
{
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

    /// <param name="overrides">Each as key=value.</param>
    public static IEnumerable<TrialSettings> Cases(params string[] overrides) =>
        SweepPlanner.Plan(SweepFile.Parse(Sweep, "peer", overrides)).Cells.Select(cell => cell.Settings);

    /// <summary>The first iteration compiles and allocates, so neither side counts it.</summary>
    public static Timing TimeSimd(TrialSettings settings, Dataset data, int iterations)
    {
        using var training = new Training(settings, data);
        training.Step();
        double before = training.Seconds;
        for (int i = 0; i < iterations; i++)
        {
            training.Step();
        }

        return new((training.Seconds - before) / iterations, training.Loss ?? double.NaN);
    }

    public static Timing TimePeer(PythonPeer peer, TrialSettings settings, Dataset data, int iterations)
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
                    timed = iterations,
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
    public sealed record Timing(double Seconds, double Loss)
    {
        public override string ToString() => $"{1e3 * Seconds, 8:0.00}{Loss, 9:0.0e0}";
    }
}
