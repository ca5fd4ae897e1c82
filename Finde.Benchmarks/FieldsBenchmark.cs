using System.Diagnostics;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Structures;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Complex = System.Numerics.Complex;

namespace Finde.Benchmarks;

/// <summary>How many of the laws of fields are found, from many runs and from one, and how many false ones.</summary>
internal static class FieldsBenchmark
{
    private const int Runs = 20;

    /// <summary>Each single run is another draw, and their figures are averaged.</summary>
    private const int SingleRuns = 5;
    private const int FreshRuns = 4;

    /// <summary>A law is false if it strays along fresh runs by more than this share of how far its terms do, or differ between runs.</summary>
    private const double MaxDrift = 0.05;

    /// <summary>A textbook law is found if the found ones account for all but this share of it, over random fields.</summary>
    private const double MaxResidual = 0.05;

    private static readonly (int Runs, double Noise)[] Conditions = [(Runs, 0), (1, 0), (Runs, 0.01), (1, 0.01)];

    /// <param name="systems">"tuned" or "aside". Null for both.</param>
    public static void Run(string? systems)
    {
        Console.WriteLine(
            "| Equations | Runs | Noise | Laws found | False laws | Longest time |\n|---|--:|--:|--:|--:|--:|"
        );
        (string Name, FieldSystem[] All)[] sets = [("tuned", FieldSystems.Tuned), ("aside", FieldSystems.Aside)];
        foreach ((string name, FieldSystem[] all) in sets.Where(set => set.Name == (systems ?? set.Name)))
        {
            Score[][] scores = [.. all.Select(Scores)];
            foreach ((int index, (int runs, double noise)) in Conditions.Index())
            {
                Score[] own = [.. scores.Select(system => system[index])];
                string found = $"{own.Sum(score => score.Found):0.#} of {all.Sum(system => system.Laws.Length)}";
                Console.WriteLine(
                    $"| {all.Length} {name} | {runs} | {noise:0%} | {found} | {own.Sum(score => score.False)} | {own.Max(score => score.Seconds):0.0} s |"
                );
            }
        }

        if (systems is null or "tuned")
        {
            Scaling();
        }
    }

    private static Score[] Scores(FieldSystem system)
    {
        Series[] all = [.. Enumerable.Range(0, Runs + FreshRuns).AsParallel().AsOrdered().Select(system.Simulate)];
        Score Of((int Runs, double Noise) condition)
        {
            Score[] draws =
            [
                .. all[..Runs]
                    .Chunk(condition.Runs)
                    .Take(SingleRuns)
                    .Select(series => Judge(system, series, condition.Noise, all[Runs..])),
            ];
            return new(
                draws.Average(draw => draw.Found),
                draws.Sum(draw => draw.False),
                draws.Max(draw => draw.Seconds)
            );
        }

        return [.. Conditions.Select(Of)];
    }

    private static Score Judge(FieldSystem system, Series[] series, double noise, Series[] fresh)
    {
        (Formula[] found, double seconds) = Discover(
            system.Grid,
            [.. series.Select((one, index) => Noisy(one, index, noise, series))]
        );
        string[] names = FieldVariable.Names(system.Grid);
        Expression[] densities = [.. found.Select(law => FormulaParser.Parse(law.Density!, names))];
        bool[] isFalse =
        [
            .. densities.Select(density => !(Drift(system, density, fresh) < MaxDrift) || IsIdentity(system, density)),
        ];
        int right = system.Laws.Count(law =>
            IsSpanned(system, FormulaParser.Parse(law, names), [.. densities.Where((_, i) => !isFalse[i])])
        );
        IEnumerable<string> shown = found.Select(
            (law, i) =>
                law.Density
                + (
                    isFalse[i] ? " (FALSE)"
                    : law.Exact ? ""
                    : " (approximate)"
                )
        );
        Console.Error.WriteLine(
            $"{system.Name}\t{series.Length} runs, noise {noise}\t{right} of {system.Laws.Length}\t{string.Join("; ", shown)}"
        );
        return new(right, isFalse.Count(one => one), seconds);
    }

    private static (Formula[] Found, double Seconds) Discover(FieldGrid grid, Series[] series)
    {
        string[] columns =
        [
            .. grid.Components.SelectMany(name => Enumerable.Range(1, grid.Points).Select(point => $"{name}{point}")),
        ];
        var data = new Measurements("field", columns, series) { Grid = grid };
        long start = Stopwatch.GetTimestamp();
        StructureLaws laws = KnownStructures.Find(
            new(data, Seed: 0, new() { MaxDegreeOfParallelism = Environment.ProcessorCount })
        )!;
        return (laws.Formulas, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private static Series Noisy(Series series, int index, double noise, Series[] all)
    {
        var random = new SeededRandom(index + 1, SeededRandom.Purpose.MeasurementNoise);
        int components = series.Dimension / Wave.Points;
        double Size(int component) =>
            all.SelectMany(one => one.States.Where((_, at) => at / Wave.Points % components == component))
                .StandardDeviation();
        double[] sizes = [.. Enumerable.Range(0, components).Select(Size)];
        return series with
        {
            States =
            [
                .. series.States.Select(
                    (value, at) => random.Normal(value, noise * sizes[at / Wave.Points % components])
                ),
            ],
        };
    }

    private static double Drift(FieldSystem system, Expression density, Series[] fresh)
    {
        double[][] Course(Expression term) =>
            [
                .. fresh.Select(series =>
                    series.States.Chunk(series.Dimension).Select(state => system.Mean(term, state)).ToArray()
                ),
            ];
        static double Within(double[][] course) => course.Select(series => series.StandardDeviation()).RootMeanSquare();

        double[][] whole = Course(density);
        Expression[] terms = [.. Sums.Parts(density).Select(part => part.Term)];
        double scale = terms.Length > 1 ? terms.Max(term => Within(Course(term))) : 0;
        return Within(whole) / Math.Max(scale, whole.Select(series => series[0]).StandardDeviation() * MaxDrift);
    }

    /// <summary>Whether its terms cancel on any field at all.</summary>
    private static bool IsIdentity(FieldSystem system, Expression density)
    {
        const double MaxShare = 1e-3;
        double Spread(Expression term) =>
            RandomFields(system).Select(state => system.Mean(term, state)).StandardDeviation();
        return Spread(density) < MaxShare * Sums.Parts(density).Max(part => Spread(part.Term));
    }

    private static double[][] RandomFields(FieldSystem system)
    {
        const int Fields = 40;
        return
        [
            .. Enumerable
                .Range(1000, Fields)
                .Select(seed => system.Start(seed).SelectMany(component => component.Values).ToArray()),
        ];
    }

    private static bool IsSpanned(FieldSystem system, Expression law, Expression[] found)
    {
        double[][] states = RandomFields(system);
        double[] Means(Expression density) => Array.ConvertAll(states, state => system.Mean(density, state));

        Vector<double> wanted = Vector<double>.Build.Dense(Means(law));
        Matrix<double> given = Matrix<double>.Build.DenseOfColumnArrays(
            found.Append(new Expression.Constant(1)).Select(Means)
        );
        return (wanted - given * given.QR().Solve(wanted)).RootMeanSquare() < MaxResidual * wanted.StandardDeviation();
    }

    /// <summary>One run of KdV, interpolated onto ever finer grids.</summary>
    private static void Scaling()
    {
        FieldSystem kdv = FieldSystems.Tuned[0];
        Series coarse = kdv.Simulate(seed: 0);
        Console.WriteLine("\n| Points | Laws | Time |\n|--:|--:|--:|");
        foreach (int points in (int[])[512, 4096, 65_536])
        {
            double[] Finer(double[] row)
            {
                Complex[] modes = Array.ConvertAll(row, value => new Complex(value, 0));
                Fourier.Forward(modes);
                Complex[] padded =
                [
                    .. modes[..(row.Length / 2)],
                    .. new Complex[points - row.Length],
                    .. modes[(row.Length / 2)..],
                ];
                Fourier.Inverse(padded);
                return Array.ConvertAll(padded, value => value.Real * Math.Sqrt((double)points / row.Length));
            }

            Series fine = coarse with { States = [.. coarse.States.Chunk(Wave.Points).SelectMany(Finer)] };
            (Formula[] found, double seconds) = Discover(
                new(["u"], [new(points, kdv.Length / points, IsPeriodic: true)]),
                [fine]
            );
            Console.WriteLine($"| {points:N0} | {found.Length} | {seconds:0.0} s |");
        }
    }

    private sealed record Score(double Found, int False, double Seconds);
}
