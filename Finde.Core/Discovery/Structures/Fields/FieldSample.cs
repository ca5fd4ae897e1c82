using System.Numerics;
using Finde.Core.Data;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>The states of a field that are looked at, with their noise, their spectrum, and controls made from them.</summary>
internal sealed class FieldSample
{
    /// <summary>More values than this add time and no evidence, so the rows are thinned, down to the least below.</summary>
    private const int MaxValues = 400_000;
    private const int MinRows = 60;
    private const int MinRowsOfASeries = 20;

    /// <summary>The rows from which the noise and the spectrum are estimated.</summary>
    private const int SurveyRows = 200;

    /// <summary>Below this share of the field's size, noise is rounding.</summary>
    private const double RoundingShare = 1e-5;

    /// <summary>A mode with less than this many times the noise's power is dropped, since derivatives would magnify it.</summary>
    private const double MinPowerOverNoise = 1.6;

    /// <summary>A mode with less than this share of the strongest one's power takes no part in the motion.</summary>
    private const double MinPowerShare = 1e-5;

    private readonly Spectrum _spectrum;
    private readonly int _seed;

    /// <summary>[component][mode]: whether it stands above the noise.</summary>
    private readonly bool[][] _isKept;

    /// <param name="keepsTestSeries">Whether to set some rows apart, to report on.</param>
    public FieldSample(Inquiry inquiry, bool keepsTestSeries = true)
    {
        Grid = inquiry.Data.Grid!;
        _seed = inquiry.Seed;
        _spectrum = new(Grid);
        IReadOnlyList<Series> whole = inquiry.Data.Whole.Series;
        IReadOnlyList<Series> test = keepsTestSeries ? DataSplit.InThree(inquiry.Data.Whole, _seed).Test.Series : [];
        int rows = Math.Max(MinRows, MaxValues / inquiry.Data.Columns.Count);
        Pooled = Thinned(
            [.. whole.SelectMany((series, index) => Before(series, test.FirstOrDefault(part => part.Origin == index)))],
            rows
        );
        Test = Thinned(test, rows / 4);

        (Series Series, int Step)[] all = Rows(Pooled);
        double[][][] survey = [.. all.Where((_, row) => row % (all.Length / SurveyRows + 1) == 0).Select(Components)];
        int[] components = [.. Enumerable.Range(0, Grid.Components.Length)];
        Sizes =
        [
            .. components.Select(c => survey.Select(row => row[c].PopulationStandardDeviation()).RootMeanSquare()),
        ];
        Ranges =
        [
            .. components.Select(c =>
                (all.Min(row => Components(row)[c].Min()), all.Max(row => Components(row)[c].Max()))
            ),
        ];
        Noise =
        [
            .. components.Select(c =>
                Math.Min(NoiseInSpace(survey.Select(row => row[c])), NoiseInTime(inquiry.Data, c))
            ),
        ];
        NoiseShare = components.Max(c => Sizes[c] > 0 ? Noise[c] / Sizes[c] : 0);

        double[][] power =
        [
            .. components.Select(c => MeanPower(inquiry.Parallel.Map(survey, row => _spectrum.Of(row[c])))),
        ];
        _isKept =
        [
            .. components.Select(c =>
                power[c].Select((one, mode) => mode == 0 || one > MinPowerOverNoise * Noise[c] * Noise[c]).ToArray()
            ),
        ];
        Modes =
            components.Max(c =>
            {
                double least = MinPowerShare * power[c].Skip(1).Max();
                return power[c].Where((one, mode) => mode > 0 && _isKept[c][mode] && one > least).Count();
            }) / (1 << Grid.Axes.Length);
    }

    public FieldGrid Grid { get; }

    /// <summary>The training and validation rows.</summary>
    public Series[] Pooled { get; }

    public Series[] Test { get; }

    /// <summary>How far each component strays from its mean over the grid.</summary>
    public double[] Sizes { get; }

    public (double Min, double Max)[] Ranges { get; }

    /// <summary>Each component's white noise, as a standard deviation.</summary>
    public double[] Noise { get; }

    public double NoiseShare { get; }

    public bool IsNoisy => NoiseShare > RoundingShare;

    /// <summary>How many wavenumbers take part in the motion.</summary>
    public int Modes { get; }

    public static (Series Series, int Step)[] Rows(IEnumerable<Series> all) =>
        [.. all.SelectMany(series => Enumerable.Range(0, series.Steps + 1).Select(step => (series, step)))];

    /// <summary>[component][point], without the modes that are only noise.</summary>
    public double[][] State((Series Series, int Step) row) => [.. Components(row).Select(Filtered)];

    /// <summary>The state with as much noise again, which shows what noise does to an integral.</summary>
    public double[][] WithMoreNoise((Series Series, int Step) row, int draw)
    {
        var random = new SeededRandom(_seed, SeededRandom.Purpose.MeasurementNoise, draw);
        double[] Noisier(double[] values, int c) =>
            Filtered(Array.ConvertAll(values, value => random.Normal(value, Noise[c])), c);
        return [.. Components(row).Select(Noisier)];
    }

    /// <summary>
    /// A field with the same mean and, on average, the same spectrum, but with random phases. It obeys no equation, so
    /// whatever is constant in it is an identity.
    /// </summary>
    public double[][] Control(double[][] state, int draw)
    {
        var random = new SeededRandom(_seed, SeededRandom.Purpose.FieldControls, draw);

        // Taking the real part mixes each mode with its opposite, which changes its size too and halves its power.
        double[] Scrambled(double[] values)
        {
            Complex[] modes = Array.ConvertAll(_spectrum.Of(values), mode =>
                mode * Complex.FromPolarCoordinates(Math.Sqrt(2), random.Uniform(0, Math.Tau))
            );
            double[] scrambled = _spectrum.Values(modes);
            double shift = values.Average() - scrambled.Average();
            return Array.ConvertAll(scrambled, value => value + shift);
        }

        return Array.ConvertAll(state, Scrambled);
    }

    /// <summary>What is left of a series without its test part, which is either all of it or its end.</summary>
    private static Series[] Before(Series series, Series? test) =>
        test is null ? [series]
        : test.Steps < series.Steps - 1 ? [series.Slice(0, series.Steps - test.Steps - 1)]
        : [];

    private static Series[] Thinned(IReadOnlyList<Series> all, int rows)
    {
        Series[] kept = [.. all.Take(Math.Max(1, rows / MinRowsOfASeries))];
        int stride = Math.Max(1, kept.Sum(series => series.Steps + 1) / rows);
        return
        [
            .. kept.Where(series => series.Steps >= stride)
                .Select(series => stride == 1 ? series : series.Subsample(stride)),
        ];
    }

    private static double[] MeanPower(Complex[][] spectra) =>
        [
            .. Enumerable
                .Range(0, spectra[0].Length)
                .Select(mode => spectra.Average(spectrum => Math.Pow(spectrum[mode].Magnitude, 2))),
        ];

    private double[][] Components((Series Series, int Step) row) =>
        [.. row.Series[row.Step].ToArray().Chunk(Grid.Points)];

    private double[] Filtered(double[] values, int component) =>
        IsNoisy
            ? _spectrum.Values([.. _spectrum.Of(values).Select((mode, at) => _isKept[component][at] ? mode : 0)])
            : values;

    /// <summary>From the median sixth difference along the grid, to which a resolved field adds next to nothing.</summary>
    private double NoiseInSpace(IEnumerable<double[]> rows)
    {
        const double MedianOfUnitNoise = 0.6745;
        double[] weights = [1, -6, 15, -20, 15, -6, 1];
        int length = Grid.Axes[^1].Points;
        IEnumerable<double> differences = rows.SelectMany(row =>
            Enumerable
                .Range(0, row.Length)
                .Where(at => at % length + weights.Length <= length)
                .Select(at => Math.Abs(Spans.Dot(weights, row.AsSpan(at, weights.Length))))
        );
        return differences.Median() / (MedianOfUnitNoise * Spans.Norm(weights));
    }

    /// <summary>A coarse grid looks noisy in space, and sparse rows do in time, but only noise does in both.</summary>
    private double NoiseInTime(Measurements data, int component)
    {
        const int Probes = 64;
        int[] columns =
        [
            .. Enumerable
                .Range(0, Probes)
                .Select(probe => component * Grid.Points + (int)((long)probe * (Grid.Points - 1) / Probes)),
        ];
        double level = Data
            .Noise.Estimate(new([.. data.Trajectories.Series.Select(series => series.SelectColumns(columns))]))
            .RootMeanSquare();
        return double.IsFinite(level) ? level : double.PositiveInfinity;
    }
}
