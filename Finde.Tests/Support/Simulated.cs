using Finde.Core.Data;
using Finde.Core.Numerics;
using Finde.Core.Sources;
using Finde.Core.Systems;

namespace Finde.Tests.Support;

/// <summary>Measurements of systems whose invariants are known.</summary>
internal static class Simulated
{
    public static Measurements Oscillator(int series = 10) => Of(["q", "v"], u => [u[1], -2 * u[0]], (-1, 1), series);

    public static Measurements Species =>
        Of(["x", "y", "z"], u => [u[0] * (u[1] - u[2]), u[1] * (u[2] - u[0]), u[2] * (u[0] - u[1])], (0.2, 1.5));

    public static Measurements Rossler =>
        Of(["x", "y", "z"], u => [-u[1] - u[2], u[0] + 0.2 * u[1], 0.2 + u[2] * (u[0] - 5.7)], (0, 5), steps: 500);

    /// <summary>Its energy, p²/2 − 3/(1 + q²), is outside the library.</summary>
    public static Measurements Well =>
        Of(["q", "p"], u => [u[1], -6 * u[0] / Math.Pow(1 + u[0] * u[0], 2)], (-1.3, 1.3), series: 25);

    public static Measurements BuiltIn(string name, int steps = 200)
    {
        var source = SystemSource.Named(name);
        return source.ReadMeasurements(
            source.Defaults with
            {
                TrainSeries = 30,
                TrainSteps = steps,
            },
            DataSettings.NoContent
        );
    }

    public static Measurements Of(
        string[] columns,
        Func<double[], double[]> rate,
        (double Low, double High) starts,
        int series = 15,
        int steps = 200
    )
    {
        var flow = new ReferenceSolver((u, change) => rate(u.ToArray()).CopyTo(change));
        var random = new SeededRandom(1, SeededRandom.Purpose.TrainSeries);
        return Measurements.From(
            columns,
            Enumerable
                .Range(0, series)
                .Select(_ =>
                    flow.Simulate([.. columns.Select(_ => random.Uniform(starts.Low, starts.High))], 0.05, steps)
                        .Chunk(columns.Length)
                        .ToArray()
                ),
            0.05
        );
    }

    /// <summary>With white noise of a share of each column's deviation.</summary>
    public static Measurements WithNoise(this Measurements data, double share)
    {
        double[] deviation = data.Trajectories.Moments().Deviation;
        var random = new SeededRandom(2, SeededRandom.Purpose.TrainSeries);
        return data.Map((value, i) => random.Normal(value, share * deviation[i]));
    }

    public static Measurements Map(this Measurements data, Func<double, int, double> change, double timeUnit = 1) =>
        new(
            data.Name,
            data.Columns,
            [
                .. data.Trajectories.Series.Select(series => new Series(
                    [.. series.States.Select((value, at) => change(value, at % data.Columns.Count))],
                    [.. series.Intervals.Select(step => step * timeUnit)]
                )),
            ]
        );

    public static string ToCsv(this Measurements data) =>
        string.Join(
            '\n',
            data.Trajectories.Series.SelectMany(
                    (series, index) =>
                        series
                            .Times()
                            .Select((time, step) => $"{index},{time:G10},{string.Join(',', series[step].ToArray())}")
                )
                .Prepend($"series,t,{string.Join(',', data.Columns)}")
        );
}
