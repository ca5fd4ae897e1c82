using Finde.Core.Data;
using Finde.Core.Sources;
using Finde.Core.Text;
using static System.FormattableString;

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

    /// <summary>The width of a panel's plot area over its height.</summary>
    private const double PanelAspect = 1.42;

    /// <summary>The room around the truth for a model that strays, as a share of the truth's extent.</summary>
    private const double Margin = 0.2;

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
        if (data.Conditions is { Inputs: [_, ..] inputs })
        {
            yield return Inputs(name + "-inputs", inputs);
        }
    }

    /// <summary>A long series is thinned as far as its lines stay smooth, and then cut short.</summary>
    private (Series[] Shown, string Span) Window()
    {
        double[] rates = new Trajectories([Truth]).TypicalRates();
        double speed = Math.Sqrt(data.State.Average(i => rates[i] * rates[i] / (data.Units[i] * data.Units[i])));
        double smoothStride = MaxStroke / (Truth.Intervals.Average() * speed + double.Epsilon);
        int sufficientStride = (Truth.Steps + MaxPoints - 1) / MaxPoints;
        int stride = (int)Math.Clamp(smoothStride, 1, sufficientStride);
        int steps = Math.Min(Truth.Steps, stride * MaxPoints);

        Series Shorten(Rollout rollout) =>
            rollout.Series.Slice(0, Math.Min(steps, rollout.Series.Steps)).Subsample(stride);

        string part = steps < Truth.Steps ? Invariant($"the first {steps:N0} of its") : "its";
        return ([.. rollouts.Select(Shorten)], Invariant($"{part} {Truth.Steps:N0} steps"));
    }

    private Figure Traces(string name)
    {
        (Series[] shown, string span) = Window();
        IReadOnlyList<(int X, int Y)> traces = source.Traces;

        Curve Trace(Series series, int index)
        {
            (int across, int up) = traces[index];
            string? label = traces.Count > 1 ? $"({data.Columns[across]}, {data.Columns[up]})" : null;
            return new Curve(label, Palette.Nth(index), [.. series.Column(across).Zip(series.Column(up))]);
        }

        Curve[][] curves = [.. shown.Select(series => traces.Select((_, index) => Trace(series, index)).ToArray())];
        (double X, double Y)[] truth = [.. curves[0].SelectMany(curve => curve.Points)];
        var x = FigureRenderer.Extent(truth.Select(point => point.X), Margin);
        var y = FigureRenderer.Extent(truth.Select(point => point.Y), Margin);
        if (traces.Count > 1)
        {
            // Several traces are bodies in one space, whose circles should look round.
            double height = Math.Max(y.High - y.Low, (x.High - x.Low) / PanelAspect);
            x = Widened(x, height * PanelAspect);
            y = Widened(y, height);
        }

        string xLabel = string.Join(", ", traces.Select(trace => data.Columns[trace.X]));
        string yLabel = string.Join(", ", traces.Select(trace => data.Columns[trace.Y]));

        Chart Panel(Rollout rollout, Curve[] paths) =>
            new(rollout.Title, xLabel, yLabel, paths) { XRange = x, YRange = y };

        return new(name, $"The path in the plane, over {span}{Parameters()}.", [.. rollouts.Zip(curves, Panel)]);
    }

    private static (double, double) Widened((double Low, double High) range, double length) =>
        ((range.Low + range.High - length) / 2, (range.Low + range.High + length) / 2);

    private Figure States(string name)
    {
        (Series[] shown, string span) = Window();
        bool standardize = data.Traits.HasMixedUnits;

        Curve Element(Series series, int position)
        {
            int i = source.IsPeriodicField ? position * Truth.Dimension / MaxStates : data.State[position];
            IEnumerable<double> values = series
                .Column(i)
                .Select(raw => standardize ? (raw - data.Moments.Mean[i]) / data.Units[i] : raw);
            return new Curve(data.Columns[i], Palette.Nth(position), [.. series.Times().Zip(values)]);
        }

        IEnumerable<int> positions = Enumerable.Range(0, Math.Min(data.State.Length, MaxStates));
        Curve[][] curves =
        [
            .. shown.Select(series => positions.Select(position => Element(series, position)).ToArray()),
        ];
        (double X, double Y)[] truth = [.. curves[0].SelectMany(curve => curve.Points)];
        var x = FigureRenderer.Extent(truth.Select(point => point.X), 0);
        var y = FigureRenderer.Extent(truth.Select(point => point.Y), Margin);
        string label = standardize ? "deviations from the mean" : "state";

        Chart Panel(Rollout rollout, Curve[] states) =>
            new(rollout.Title, "time", label, states) { XRange = x, YRange = y };

        return new(name, $"The state over {span}{Parameters()}.", [.. rollouts.Zip(curves, Panel)]);
    }

    /// <summary>The end of a caption, which gives the series' parameters if it has any.</summary>
    private string Parameters()
    {
        string[] values =
        [
            .. data.Conditions?.Parameters.Select(i => Invariant($"{data.Columns[i]} = {Truth[0][i]:G4}")) ?? [],
        ];
        return values.Length > 0 ? $", with {values.Abbreviated()}" : "";
    }

    private Figure Inputs(string name, int[] inputs)
    {
        (Series[] shown, string span) = Window();
        Series truth = shown[0];

        Chart Panel(int i) =>
            new(
                data.Columns[i],
                "time",
                "input",
                [new Curve(null, Palette.Black, [.. truth.Times().Zip(truth.Column(i))])]
            );

        return new(
            name,
            $"The inputs that drive the truth and the models alike, over {span}.",
            [.. inputs.Take(MaxStates).Select(Panel)]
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

        Chart Panel(Rollout rollout) =>
            new(rollout.Title, "time", "point on the ring", [])
            {
                HeatMap = new HeatMap(Values(rollout.Series), range, "u"),
                XRange = (0, Truth.Intervals.Sum()),
                YRange = (0.5, n + 0.5),
            };

        return new(name, "The field in space and time.", [.. rollouts.Select(Panel)]);
    }
}
