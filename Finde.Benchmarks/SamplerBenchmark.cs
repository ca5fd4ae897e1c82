using System.Globalization;
using Finde.Core.Tuning;
using MathNet.Numerics.Statistics;

namespace Finde.Benchmarks;

/// <summary>How near each sampler comes to the minimum of standard functions, as the median over seeds.</summary>
internal static class SamplerBenchmark
{
    private const int Trials = 100;
    private const int Seeds = 30;

    /// <param name="python">An interpreter that has Optuna. Null leaves the peer out.</param>
    public static void Run(string? python)
    {
        List<(string Name, Func<TestFunction, int, double> Best)> samplers =
        [
            ("random", (function, seed) => Search(function, seed, SamplerKind.Random)),
            ("tpe", (function, seed) => Search(function, seed, SamplerKind.Tpe)),
        ];
        using PythonPeer? peer = python is null ? null : new(python, "optuna_peer.py");
        if (peer is not null)
        {
            samplers.Add(("optuna", (function, seed) => AskPeer(peer, function, seed, multivariate: false)));
            samplers.Add(("multivariate", (function, seed) => AskPeer(peer, function, seed, multivariate: true)));
        }

        Console.WriteLine($"{"", -18}{string.Concat(samplers.Select(sampler => $"{sampler.Name, 14}"))}");
        foreach (TestFunction function in TestFunction.All)
        {
            double Regret(Func<TestFunction, int, double> best) =>
                Enumerable.Range(0, Seeds).Select(seed => best(function, seed) - function.Minimum).Median();

            Console.WriteLine(
                $"{function.Name, -18}{string.Concat(samplers.Select(sampler => $"{Regret(sampler.Best), 14:G3}"))}"
            );
        }
    }

    private static double Search(TestFunction function, int seed, SamplerKind sampler)
    {
        var settings = new SearchSettings(function.Space, Trials)
        {
            Sampler = sampler,
            Parallel = SearchSettings.DefaultParallel,
            Seed = seed,
        };
        List<double> values = [];

        bool Evaluate(string[] point)
        {
            values.Add(function.Value([.. point.Select(text => double.Parse(text, CultureInfo.InvariantCulture))]));
            return true;
        }

        var study = new Study(settings, (candidate, _) => new Merit(-values[candidate]), Evaluate);
        study.Advance();
        return values[study.Winner!.Value];
    }

    private static double AskPeer(PythonPeer peer, TestFunction function, int seed, bool multivariate)
    {
        peer.Send(
            new
            {
                seed,
                multivariate,
                Trials,
                function.Space,
            }
        );
        double best = double.PositiveInfinity;
        for (int trial = 0; trial < Trials; trial++)
        {
            double value = function.Value(peer.Receive<double[]>());
            peer.Send(value);
            best = Math.Min(best, value);
        }

        return best;
    }
}
