using Finde.Core.Data;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Benchmarks;

/// <summary>Bodies under one pair force, solved by the classical Runge–Kutta method.</summary>
/// <param name="Force">−dU/dr, from the distance and the two masses.</param>
/// <param name="Start">Every position and then every velocity, given a source of standard normal numbers.</param>
/// <param name="Laws">How many independent ones it has.</param>
internal sealed record BodySystem(
    string Name,
    double[] Masses,
    int Dimension,
    Func<double, double, double, double> Force,
    Func<Func<double>, double[]> Start,
    double Dt,
    int Laws
)
{
    private const int Rows = 300;
    private const int Substeps = 12;

    /// <summary>The rate at which each velocity decays.</summary>
    public double Drag { get; init; }

    public string[] Columns =>
        [
            .. from prefix in (string[])["", "v"]
            from body in Enumerable.Range(1, Masses.Length)
            from axis in "xyz"[..Dimension]
            select Invariant($"{prefix}{axis}{body}"),
        ];

    /// <summary>[series][row][column].</summary>
    public double[][][] Solve(int series, int seed)
    {
        var normal = new Normal(new Random(seed));
        return [.. Enumerable.Range(0, series).Select(_ => Path(Start(normal.Sample)))];
    }

    /// <param name="noise">As a share of each column's deviation.</param>
    public Measurements Measure(double[][][] paths, double noise)
    {
        var normal = new Normal(new Random(0));
        double[] levels =
        [
            .. Columns.Select((_, i) => noise * paths.SelectMany(path => path).Select(u => u[i]).StandardDeviation()),
        ];
        double[] Noisy(double[] state) => [.. state.Zip(levels, (value, level) => value + level * normal.Sample())];
        return Measurements.From(Columns, paths.Select(path => Array.ConvertAll(path, Noisy)), Dt);
    }

    private double[][] Path(double[] state)
    {
        static double[] Along(double[] u, double[] rate, double time) => [.. u.Zip(rate, (at, by) => at + time * by)];

        double h = Dt / Substeps;
        var path = new double[Rows][];
        for (int step = 0; step < Rows * Substeps; step++)
        {
            path[step / Substeps] ??= state;
            double[] a = Rate(state);
            double[] b = Rate(Along(state, a, h / 2));
            double[] c = Rate(Along(state, b, h / 2));
            double[] d = Rate(Along(state, c, h));
            state = [.. state.Select((at, i) => at + h / 6 * (a[i] + 2 * (b[i] + c[i]) + d[i]))];
        }

        return path;
    }

    private double[] Rate(double[] state)
    {
        int half = state.Length / 2;
        double[] rate = [.. state[half..], .. state[half..].Select(velocity => -Drag * velocity)];
        var apart = new double[Dimension];
        for (int i = 0; i < Masses.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double square = 0;
                for (int axis = 0; axis < Dimension; axis++)
                {
                    apart[axis] = state[i * Dimension + axis] - state[j * Dimension + axis];
                    square += apart[axis] * apart[axis];
                }

                double push = Force(Math.Sqrt(square), Masses[i], Masses[j]) / Math.Sqrt(square);
                for (int axis = 0; axis < Dimension; axis++)
                {
                    rate[half + i * Dimension + axis] += push * apart[axis] / Masses[i];
                    rate[half + j * Dimension + axis] -= push * apart[axis] / Masses[j];
                }
            }
        }

        return rate;
    }
}
