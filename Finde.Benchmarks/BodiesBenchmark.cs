using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Structures.Bodies;
using Finde.Core.Formulas;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Benchmarks;

/// <summary>
/// How many laws of many bodies discovery finds, and how its time grows with the pairs. A formula counts as found if it
/// holds on clean series from other starts, and as false if it does not.
/// </summary>
internal static class BodiesBenchmark
{
    /// <summary>On other starts, as a share of how far it would move if each column travelled on its own.</summary>
    private const double MaxDrift = 5e-3;

    /// <summary>Momentum, angular momentum, energy and the path of the centre of mass.</summary>
    private const int LawsInAPlane = 5;
    private const int LawsInSpace = 9;

    /// <summary>The point at which the centre of mass will come to rest.</summary>
    private const int LawsUnderDrag = 2;

    private static readonly BodySystem[] Tuned =
    [
        new("Four planets, 2D", [1, .004, .011, .007], 2, Gravity, Planets([1, 2.3, 5.2], 2), 0.15, LawsInAPlane),
        new(
            "Six planets, 3D",
            [1, .002, .005, .003, .009, .004],
            3,
            Gravity,
            Planets([1, 1.9, 3.6, 6.8, 13], 3),
            0.2,
            LawsInSpace
        ),
        new("Seven argon atoms, 2D", Ones(7), 2, LennardJones, Cluster(Wheel(6, 1.12), 0.3), 0.02, LawsInAPlane),
    ];

    /// <summary>Nothing was tuned on these.</summary>
    private static readonly BodySystem[] KeptAside =
    [
        new(
            "A star with five planets, 2D",
            [1, .01, .003, .02, .006, .001],
            2,
            Gravity,
            Planets([0.7, 1.6, 3.7, 8, 17], 2),
            0.1,
            LawsInAPlane
        ),
        new(
            "Eight atoms of two masses, 3D",
            [1, 2.1, 2.1, 1, 2.1, 1, 1, 2.1],
            3,
            LennardJones,
            Cluster(Grid(8, 1.1), 0.15),
            0.02,
            LawsInSpace
        ),
        new(
            "Five under r, 3D",
            [1, 1.7, 0.6, 2.4, 1.2],
            3,
            (_, _, _) => -0.3,
            Cluster(Grid(5, 2), 0.7),
            0.05,
            LawsInSpace
        ),
        new(
            "Six under 1/r² + log r, 2D",
            Ones(6),
            2,
            (r, _, _) => 2 / (r * r * r) - 1 / r,
            Cluster(Wheel(5, 1.3), 0.4),
            0.04,
            LawsInAPlane
        ),
        new(
            "Five under 1/r⁴ − 2/r, 2D",
            [2, 1, 1, 3, 1],
            2,
            (r, _, _) => 4 / Math.Pow(r, 5) - 2 / (r * r),
            Cluster(Wheel(4, 1.2), 0.3),
            0.04,
            LawsInAPlane
        ),
        Tuned[2] with
        {
            Name = "Argon with drag",
            Drag = 0.02,
            Laws = LawsUnderDrag,
        },
    ];

    public static void Run()
    {
        Console.WriteLine("| System | Series | Laws | Found | False | Seconds | Found at 1% noise | False | Seconds |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (BodySystem system in Tuned.Concat(KeptAside))
        {
            double[][][] paths = system.Solve(30, seed: 1);
            double[][][] others = system.Solve(3, seed: 2);
            foreach (int series in (int[])[30, 1])
            {
                string Cells(double noise) => Score(system, system.Measure(paths[..series], noise), others);
                string name = system.Name + (KeptAside.Contains(system) ? " (kept aside)" : "");
                Console.WriteLine(Invariant($"| {name} | {series} | {system.Laws} | {Cells(0)} | {Cells(0.01)} |"));
            }
        }

        Console.WriteLine();
        Console.WriteLine("| Atoms, one series at 1% noise | Pairs | Laws found | Seconds |");
        Console.WriteLine("|--:|--:|--:|--:|");
        foreach (int atoms in (int[])[10, 31, 97])
        {
            BodySystem system = new(
                "",
                Ones(atoms),
                3,
                LennardJones,
                Cluster(Grid(atoms, 1.1), 0.2),
                0.02,
                LawsInSpace
            );
            (DiscoveryResult result, double seconds) = Discover(system.Measure(system.Solve(1, seed: 1), 0.01));
            Console.WriteLine(
                Invariant($"| {atoms} | {atoms * (atoms - 1) / 2} | {result.Formulas.Count} | {seconds:F1} |")
            );
        }
    }

    private static string Score(BodySystem system, Measurements data, double[][][] others)
    {
        (DiscoveryResult result, double seconds) = Discover(data);

        // The energy of many pairs is too long for the parser, so its tree is taken from the search itself.
        var findings = new BodyFindings(new(data, 0, new()), BodyNames.Recognise(data.Columns)!);
        Expression Tree(Formula law) =>
            findings.Laws.Select(own => own.Formula).FirstOrDefault(own => own.Print(data.Columns) == law.Expression)
            ?? FormulaParser.Parse(law.Expression, system.Columns);
        int found = result.Formulas.Count(law => Holds(Tree(law), others));
        return Invariant($"{found} | {result.Formulas.Count - found} | {seconds:F1}");
    }

    /// <returns>With the processor's time, on all cores together.</returns>
    private static (DiscoveryResult Result, double Seconds) Discover(Measurements data)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        DiscoveryResult result = data.Discover(new() { Train = false });
        return (result, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }

    private static bool Holds(Expression law, double[][][] paths) =>
        paths.All(path =>
        {
            double[] travel = [.. path[0].Select((_, i) => path.Select(state => state[i]).StandardDeviation())];
            double Reach(double[] state)
            {
                var gradient = new double[state.Length];
                law.AddGradient(state, 1, gradient);
                return Math.Sqrt(gradient.Zip(travel, (slope, by) => slope * by * slope * by).Sum());
            }

            return path.Select(state => law.Value(state)).StandardDeviation() <= MaxDrift * path.Select(Reach).Median();
        });

    private static double Gravity(double r, double first, double second) => -first * second / (r * r);

    private static double LennardJones(double r, double first, double second) =>
        48 / Math.Pow(r, 13) - 24 / Math.Pow(r, 7);

    private static double[] Ones(int count) => [.. Enumerable.Repeat(1.0, count)];

    /// <summary>A sun of unit mass near the origin, and nearly circular orbits about it.</summary>
    private static Func<Func<double>, double[]> Planets(double[] radii, int dimension) =>
        normal =>
        {
            (double Radius, double Angle)[] orbits =
            [
                .. radii.Select(r => (r * (1 + 0.04 * normal()), 100 * normal())),
            ];
            double[] Vector(double length, double angle) =>
                new[] { length * Math.Cos(angle), length * Math.Sin(angle), 0 }[..dimension];
            double[] state =
            [
                .. new double[dimension],
                .. orbits.SelectMany(orbit => Vector(orbit.Radius, orbit.Angle)),
                .. new double[dimension],
                .. orbits.SelectMany(orbit => Vector(1 / Math.Sqrt(orbit.Radius), orbit.Angle + Math.PI / 2)),
            ];
            return Array.ConvertAll(state, value => value + 0.008 * normal());
        };

    private static Func<Func<double>, double[]> Cluster(double[] places, double speed) =>
        normal => [.. places.Select(at => at + 0.03 * normal()), .. places.Select(_ => speed * normal())];

    /// <summary>One place at the origin, and the others on a circle about it.</summary>
    private static double[] Wheel(int spokes, double radius) =>
        [
            0,
            0,
            .. from spoke in Enumerable.Range(0, spokes)
            from turn in (double[])[0, 0.25]
            select radius * Math.Cos(2 * Math.PI * ((double)spoke / spokes - turn)),
        ];

    /// <summary>The first places of a cubic lattice.</summary>
    private static double[] Grid(int count, double spacing)
    {
        int side = (int)Math.Ceiling(Math.Cbrt(count));
        return
        [
            .. from place in Enumerable.Range(0, count)
            from index in (int[])[place % side, place / side % side, place / side / side]
            select spacing * index,
        ];
    }
}
