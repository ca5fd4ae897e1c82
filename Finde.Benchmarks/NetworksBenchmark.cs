using System.Diagnostics;
using System.Globalization;
using Finde.Core.Data;
using Finde.Core.Discovery.Structures;
using Finde.Core.Formulas;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Finde.Benchmarks;

/// <summary>How many of a reaction network's totals discovery finds from one run, and how long that takes.</summary>
internal static class NetworksBenchmark
{
    private const string TotalsSuffix = ".totals.csv";

    private static readonly int[] Sizes = [30, 300];
    private static readonly int[] Digits = [12, 6, 4];

    /// <param name="folder">
    /// Holds NAME.csv, a run, and NAME.totals.csv, a row of weights for each true total. Null generates networks.
    /// </param>
    public static void Run(string? folder)
    {
        Console.WriteLine("| Network | Species | Rows | Totals | Found | False | Unproven | CPU seconds |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        Score[] scores = [.. (folder is null ? Generated() : Read(folder)).Select(Measure)];
        Console.WriteLine(
            Invariant($"| All | | | {scores.Sum(score => score.Totals)} | {scores.Sum(score => score.Found)} | ")
                + Invariant($"{scores.Sum(score => score.False)} | | {scores.Sum(score => score.Seconds):0.0} |")
        );
        if (folder is null)
        {
            double[] seconds = [.. scores.Chunk(Digits.Length).Select(size => size.Sum(score => score.Seconds))];
            Console.WriteLine(Invariant($"\nTen times the species take {seconds[1] / seconds[0]:0.0} times as long."));
        }
    }

    private static IEnumerable<Network> Generated() =>
        from size in Sizes
        from digits in Digits
        let network = new MassActionNetwork(size, seed: digits)
        select new Network(Invariant($"generated, {digits} digits"), network.Run(digits), network.Totals);

    private static IEnumerable<Network> Read(string folder)
    {
        foreach (string path in Directory.GetFiles(folder, "*" + TotalsSuffix).Order(StringComparer.Ordinal))
        {
            string stem = path[..^TotalsSuffix.Length];
            Measurements data = Measurements.Load([stem + ".csv"]);
            string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];

            double Weight(string[] line, string column) =>
                double.Parse(line[Array.IndexOf(lines[0], column)], CultureInfo.InvariantCulture);

            double[][] totals =
            [
                .. lines.Skip(1).Select(line => data.Columns.Select(name => Weight(line, name)).ToArray()),
            ];
            yield return new(Path.GetFileName(stem), data, totals);
        }
    }

    private static Score Measure(Network network)
    {
        Measurements data = network.Data;
        TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
        StructureLaws? laws = KnownStructures.Find(new(data, Seed: 0, new()));
        double seconds = (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds;

        // The true totals cannot confirm a nonlinear law, so any counts as false.
        Expression[] found = laws?.Known ?? [];
        int right = found.Count(formula => IsSpanned(formula, network.Totals));
        var score = new Score(network.Totals.Length, right, found.Length - right, seconds);
        Console.WriteLine(
            Invariant(
                $"| {network.Name} | {data.Columns.Count} | {data.Whole.Rows} | {score.Totals} | {score.Found} | "
            ) + Invariant($"{score.False} | {laws?.Unproven.Length ?? 0} | {seconds:0.0} |")
        );
        return score;
    }

    private static bool IsSpanned(Expression formula, double[][] totals)
    {
        var weights = new double[totals[0].Length];
        formula.AddGradient(new double[weights.Length], 1, weights);
        Matrix<double> basis = Matrix<double>.Build.DenseOfColumnArrays(totals);
        Vector<double> wanted = Vector<double>.Build.Dense(weights);
        return formula.IsLinear && (basis * basis.QR().Solve(wanted) - wanted).L2Norm() < 1e-6;
    }

    private sealed record Network(string Name, Measurements Data, double[][] Totals);

    private sealed record Score(int Totals, int Found, int False, double Seconds);
}
