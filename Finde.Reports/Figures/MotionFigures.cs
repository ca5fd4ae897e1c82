using Finde.Core.Data;
using Finde.Core.Sources;

namespace Finde.Reports.Figures;

/// <summary>The motion itself, with a panel each for the truth and the models, all on the truth's scales.</summary>
/// <param name="rollouts">The truth first.</param>
internal sealed class MotionFigures(Dataset data, DataSource source, Rollout[] rollouts)
{
    private const int MaxPoints = 1200;
    private const int MaxStates = 4;
    private const int HeatColumns = 200;

    /// <summary>A line stays smooth if its points lie no further apart than this, in deviations.</summary>
    private const double MaxStroke = 0.3;

    private const double PanelAspect = 1.42;

    private Series Truth => rollouts[0].Series;

    public IEnumerable<Figure> Draw(string name)
    {
        if (source.IsPeriodicField)
        {
            yield return SpaceAndTime(name + "-field");
        }
        else if (source.Traces.Count > 0)
        {
            yield return Traces(name + "-traces");
        }

        yield return States(name + "-states");
    }

    /// <summary>A long series is thinned as far as its lines stay smooth, and then cut short.</summary>
    private (Series[] Shown, string Span) Window()
    {
        double move =
            Truth.Intervals.Average()
            * Math.Sqrt(
                new Trajectories([Truth])
                    .TypicalRates()
                    .Zip(data.Units, (rate, unit) => rate * rate / (unit * unit))
                    .Average()
            );
        int stride = (int)Math.Clamp(MaxStroke / (move + double.Epsilon), 1, (Truth.Steps + MaxPoints - 1) / MaxPoints);
        int steps = Math.Min(Truth.Steps, stride * MaxPoints);
        return (
            [
                .. rollouts.Select(rollout =>
                    rollout.Series.Slice(0, Math.Min(steps, rollout.Series.Steps)).Subsample(stride)
                ),
            ],
            FormattableString.Invariant(
                $"{(steps < Truth.Steps ? $"the first {steps:N0} of its" : "its")} {Truth.Steps:N0} steps"
            )
        );
    }

    private Figure Traces(string name)
    {
        (Series[] shown, string span) = Window();
        IReadOnlyList<(int X, int Y)> traces = source.Traces;
        Curve[] Curves(Series series) =>
            [
                .. traces.Select(
                    (trace, i) =>
                        new Curve(
                            traces.Count > 1 ? $"({data.Columns[trace.X]}, {data.Columns[trace.Y]})" : null,
                            Palette.Nth(i),
                            [
                                .. Enumerable
                                    .Range(0, series.Steps + 1)
                                    .Select(step => (series[step][trace.X], series[step][trace.Y])),
                            ]
                        )
                ),
            ];
        string Label(Func<(int X, int Y), int> axis) =>
            string.Join(", ", traces.Select(trace => data.Columns[axis(trace)]));

        (double X, double Y)[] truth = [.. Curves(shown[0]).SelectMany(curve => curve.Points)];
        (double Low, double High) x = FigureRenderer.Extent(truth.Select(point => point.X), 0.2);
        (double Low, double High) y = FigureRenderer.Extent(truth.Select(point => point.Y), 0.2);
        if (traces.Count > 1)
        {
            // Several traces are bodies in one space, whose circles should look round.
            static (double, double) Widened((double Low, double High) range, double length) =>
                ((range.Low + range.High - length) / 2, (range.Low + range.High + length) / 2);
            double height = Math.Max(y.High - y.Low, (x.High - x.Low) / PanelAspect);
            x = Widened(x, height * PanelAspect);
            y = Widened(y, height);
        }

        return new(
            name,
            $"The path in the plane, over {span}.",
            [
                .. rollouts.Zip(shown, (rollout, series) =>
                    new Chart(rollout.Title, Label(trace => trace.X), Label(trace => trace.Y), Curves(series))
                    {
                        XRange = x,
                        YRange = y,
                    }
                ),
            ]
        );
    }

    private Figure States(string name)
    {
        (Series[] shown, string span) = Window();
        int n = Truth.Dimension;
        int[] elements =
        [
            .. Enumerable.Range(0, Math.Min(n, MaxStates)).Select(i => source.IsPeriodicField ? i * n / MaxStates : i),
        ];

        // A user's columns may be in any units.
        double Value(double raw, int i) =>
            data.Traits.HasMixedUnits ? (raw - data.Moments.Mean[i]) / data.Units[i] : raw;
        Curve[] Curves(Series series) =>
            [
                .. elements.Select(
                    (i, nth) =>
                        new Curve(
                            data.Columns[i],
                            Palette.Nth(nth),
                            [.. series.Times().Select((time, step) => (time, Value(series[step][i], i)))]
                        )
                ),
            ];

        (double X, double Y)[] truth = [.. Curves(shown[0]).SelectMany(curve => curve.Points)];
        return new(
            name,
            $"The state over {span}.",
            [
                .. rollouts.Zip(shown, (rollout, series) =>
                    new Chart(
                        rollout.Title,
                        "time",
                        data.Traits.HasMixedUnits ? "deviations from the mean" : "state",
                        Curves(series)
                    )
                    {
                        XRange = FigureRenderer.Extent(truth.Select(point => point.X), 0),
                        YRange = FigureRenderer.Extent(truth.Select(point => point.Y), 0.15),
                    }
                ),
            ]
        );
    }

    private Figure SpaceAndTime(string name)
    {
        int n = Truth.Dimension;
        int columns = Math.Min(HeatColumns, Truth.Steps + 1);
        double[,] Values(Series series)
        {
            var values = new double[columns, n];
            for (int at = 0; at < values.Length; at++)
            {
                int step = (int)((long)(at / n) * Truth.Steps / (columns - 1));
                values[at / n, at % n] = step <= series.Steps ? series[step][at % n] : double.NaN;
            }

            return values;
        }

        (double, double) range = FigureRenderer.Extent(Truth.States, 0);
        return new(
            name,
            "The field in space and time.",
            [
                .. rollouts.Select(rollout => new Chart(rollout.Title, "time", "point on the ring", [])
                {
                    HeatMap = new HeatMap(Values(rollout.Series), range, "u"),
                    XRange = (0, Truth.Intervals.Sum()),
                    YRange = (0.5, n + 0.5),
                }),
            ]
        );
    }
}
