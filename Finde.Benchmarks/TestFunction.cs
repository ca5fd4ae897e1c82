using Finde.Core.Tuning;
using static System.Math;

namespace Finde.Benchmarks;

/// <summary>A standard function for comparing optimisers, with its usual domain. Lower is better.</summary>
internal sealed record TestFunction(
    string Name,
    (double Min, double Max)[] Domain,
    double Minimum,
    Func<double[], double> Value
)
{
    private static readonly double[] HartmannDepths = [1, 1.2, 3, 3.2];

    public static TestFunction[] All { get; } =
    [
        new("branin-2", [(-5, 10), (0, 15)], 0.397887, Branin),
        new("camel-2", [(-3, 3), (-2, 2)], -1.031629, SixHumpCamel),
        new("hartmann-3", Cube(3, 0, 1), -3.86278, Hartmann3),
        new("rastrigin-3", Cube(3, -5.12, 5.12), 0, x => x.Sum(v => 10 + v * v - 10 * Cos(Tau * v))),
        new("rosenbrock-4", Cube(4, -5, 10), 0, Rosenbrock),
        new("styblinski-tang-4", Cube(4, -5, 5), -156.664663, x => x.Sum(v => Pow(v, 4) - 16 * v * v + 5 * v) / 2),
        new("ackley-5", Cube(5, -32.768, 32.768), 0, Ackley),
        new("levy-5", Cube(5, -10, 10), 0, Levy),
        new("hartmann-6", Cube(6, 0, 1), -3.32237, Hartmann6),
    ];

    public Dimension[] Space =>
        [.. Domain.Select((range, i) => new Dimension($"x{i}", null) { Min = range.Min, Max = range.Max })];

    private static (double, double)[] Cube(int dimensions, double min, double max) =>
        [.. Enumerable.Repeat((min, max), dimensions)];

    private static double Branin(double[] x)
    {
        double valley = x[1] - 5.1 / (4 * PI * PI) * x[0] * x[0] + 5 / PI * x[0] - 6;
        return valley * valley + 10 * (1 - 1 / (8 * PI)) * Cos(x[0]) + 10;
    }

    private static double SixHumpCamel(double[] x)
    {
        double a = x[0] * x[0];
        double b = x[1] * x[1];
        return (4 - 2.1 * a + a * a / 3) * a + x[0] * x[1] + (4 * b - 4) * b;
    }

    private static double Rosenbrock(double[] x) =>
        x.Zip(x.Skip(1), (a, b) => 100 * Pow(b - a * a, 2) + Pow(a - 1, 2)).Sum();

    private static double Ackley(double[] x)
    {
        double radius = Sqrt(x.Average(v => v * v));
        return 20 + E - 20 * Exp(-0.2 * radius) - Exp(x.Average(v => Cos(Tau * v)));
    }

    private static double Levy(double[] x)
    {
        double[] w = [.. x.Select(v => 1 + (v - 1) / 4)];
        double middle = w[..^1].Sum(v => Pow(v - 1, 2) * (1 + 10 * Pow(Sin(PI * v + 1), 2)));
        double last = Pow(w[^1] - 1, 2) * (1 + Pow(Sin(Tau * w[^1]), 2));
        return Pow(Sin(PI * w[0]), 2) + middle + last;
    }

    private static double Hartmann3(double[] x) =>
        Hartmann(
            x,
            [
                [3, 10, 30],
                [0.1, 10, 35],
                [3, 10, 30],
                [0.1, 10, 35],
            ],
            [
                [3689, 1170, 2673],
                [4699, 4387, 7470],
                [1091, 8732, 5547],
                [381, 5743, 8828],
            ]
        );

    private static double Hartmann6(double[] x) =>
        Hartmann(
            x,
            [
                [10, 3, 17, 3.5, 1.7, 8],
                [0.05, 10, 17, 0.1, 8, 14],
                [3, 3.5, 1.7, 10, 17, 8],
                [17, 8, 0.05, 10, 0.1, 14],
            ],
            [
                [1312, 1696, 5569, 124, 8283, 5886],
                [2329, 4135, 8307, 3736, 1004, 9991],
                [2348, 1451, 3522, 2883, 3047, 6650],
                [4047, 8828, 8732, 5743, 1091, 381],
            ]
        );

    /// <param name="centres">In units of 10⁻⁴.</param>
    private static double Hartmann(double[] x, double[][] sharpness, double[][] centres)
    {
        double Well(int i) => Exp(-x.Select((v, j) => sharpness[i][j] * Pow(v - centres[i][j] * 1e-4, 2)).Sum());

        return -HartmannDepths.Select((depth, i) => depth * Well(i)).Sum();
    }
}
