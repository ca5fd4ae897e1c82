using System.Globalization;
using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Benchmarks;

/// <summary>How an input moves. All but the smooth one are held from one row to the next.</summary>
internal enum Drive
{
    Smooth,
    Sampled,
    Stepped,
    White,
}

/// <summary>What is written in place of the inputs that drove the motion.</summary>
internal enum InputControl
{
    /// <summary>Those inputs themselves.</summary>
    None,

    /// <summary>Those of the next series.</summary>
    Shuffled,

    /// <summary>Others of the same kind, which drove nothing.</summary>
    Unrelated,
}

/// <summary>A system with parameters or inputs, and what it is known to conserve and to balance.</summary>
/// <param name="State">Each column and the range of its starts, as "x=-1..1 v=0". A list such as "1,2,4" is drawn from in turn.</param>
/// <param name="Rates">One formula for each of those, between semicolons.</param>
internal sealed record Experiment(string Name, string State, string Rates, double Dt)
{
    private const int Substeps = 10;

    /// <summary>A stepped input keeps its value for about so many rows.</summary>
    private const int StepRows = 25;

    /// <summary>Written as the state is.</summary>
    public string Parameters { get; init; } = "";

    /// <summary>Each with the range of its values.</summary>
    public string Inputs { get; init; } = "";

    public Drive Drive { get; init; }

    public int Series { get; init; } = 30;

    public int Rows { get; init; } = 300;

    /// <summary>How many independent laws it has formulas for.</summary>
    public int Laws { get; init; }

    /// <summary>The rate of a balance that should be found, up to a function of the parameters.</summary>
    public string? BalanceRate { get; init; }

    public string[] Columns => [.. Ranges($"{State} {Parameters} {Inputs}").Select(column => column.Name)];

    public Expression[] Field => [.. Rates.Split(';').Select(rate => FormulaParser.Parse(rate, Columns))];

    /// <param name="noise">A share of each moving column's deviation.</param>
    public Measurements Simulate(double noise = 0, int seed = 0, InputControl control = InputControl.None)
    {
        double[][][] runs = [.. Enumerable.Range(0, Series).Select(series => Run(seed, series))];
        int firstInput = Columns.Length - Ranges(Inputs).Length;
        double[][][] sources = control switch
        {
            InputControl.Shuffled => [.. runs[1..], runs[0]],
            InputControl.Unrelated => [.. Enumerable.Range(Series, Series).Select(series => Run(seed, series))],
            _ => runs,
        };
        double[][][] written =
        [
            .. runs.Zip(sources, (own, other) =>
                own.Zip(other, double[] (row, inputs) => [.. row[..firstInput], .. inputs[firstInput..]]).ToArray()
            ),
        ];

        var random = new SeededRandom(seed, SeededRandom.Purpose.MeasurementNoise);
        foreach (
            int column in Enumerable
                .Range(0, Columns.Length)
                .Where(column => column < Ranges(State).Length || column >= firstInput)
        )
        {
            double sigma =
                noise * written.SelectMany(run => run).Select(row => row[column]).PopulationStandardDeviation();
            foreach (double[] row in written.SelectMany(run => run))
            {
                row[column] += random.Normal(0, sigma);
            }
        }

        return Measurements.From(Columns, written, Dt).WithConditions(parameters: null, Columns[firstInput..]);
    }

    private static (string Name, string Values)[] Ranges(string columns) =>
        [
            .. columns
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(column => (column.Split('=')[0], column.Split('=')[1])),
        ];

    private static double[] Numbers(string values, string separator) =>
        [.. values.Split(separator).Select(number => double.Parse(number, CultureInfo.InvariantCulture))];

    /// <summary>By the classical Runge-Kutta method.</summary>
    private double[][] Run(int seed, int series)
    {
        var random = new SeededRandom(seed, SeededRandom.Purpose.TrainSeries, series);
        double Draw(string values) =>
            !values.Contains("..", StringComparison.Ordinal) && Numbers(values, ",") is var list
                ? list[series % list.Length]
                : random.Uniform(Numbers(values, "..")[0], Numbers(values, "..")[1]);

        double[] u = [.. Ranges($"{State} {Parameters}").Select(column => Draw(column.Values))];
        Func<int, double, double>[] inputs =
        [
            .. Ranges(Inputs).Select(input => Signal(Numbers(input.Values, ".."), ref random)),
        ];
        Expression[] field = Field;
        var rows = new double[Rows][];
        double h = Dt / Substeps;
        for (int row = 0; row < Rows; row++)
        {
            double[] At(double[] state, double since) => [.. state, .. inputs.Select(input => input(row, since))];
            double[] Slope(double[] along, double step, double since)
            {
                double[] all = At(
                    [.. u.Select((value, i) => value + step * along.ElementAtOrDefault(i))],
                    since + step
                );
                return Array.ConvertAll(field, rate => rate.Value(all));
            }

            rows[row] = At(u, 0);
            for (int substep = 0; substep < Substeps; substep++)
            {
                double[] a = Slope([], 0, substep * h);
                double[] b = Slope(a, h / 2, substep * h);
                double[] c = Slope(b, h / 2, substep * h);
                double[] d = Slope(c, h, substep * h);
                for (int i = 0; i < field.Length; i++)
                {
                    u[i] += h / 6 * (a[i] + 2 * (b[i] + c[i]) + d[i]);
                }
            }
        }

        return rows;
    }

    /// <summary>An input's value, from a row and the time since that row.</summary>
    private Func<int, double, double> Signal(double[] range, ref SeededRandom random)
    {
        var levels = new double[Rows];
        for (int row = 0; row < Rows; row++)
        {
            bool jumps = row == 0 || Drive == Drive.White || random.Below(StepRows) == 0;
            levels[row] = jumps ? random.Uniform(range[0], range[1]) : levels[row - 1];
        }

        // Two waves, of 30 to 250 rows each.
        (double slow, double fast) = (random.Uniform(0.025, 0.08), random.Uniform(0.08, 0.2));
        (double first, double second) = (random.Uniform(0, Math.Tau), random.Uniform(0, Math.Tau));
        double Wave(double rows) =>
            range.Average()
            + (range[1] - range[0]) / 4 * (Math.Sin(slow * rows + first) + Math.Sin(fast * rows + second));

        return Drive switch
        {
            Drive.Smooth => (row, since) => Wave(row + since / Dt),
            Drive.Sampled => (row, _) => Wave(row),
            _ => (row, _) => levels[row],
        };
    }
}
