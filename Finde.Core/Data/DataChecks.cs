using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data;

/// <summary>What about some measurements would mislead a model.</summary>
internal sealed class DataChecks
{
    /// <summary>With fewer rows, a network has too little to learn from.</summary>
    public const int MinRows = 100;

    /// <summary>
    /// A column with more noise than this, as a share of its deviation, is only noise if another column has a tenth of
    /// that.
    /// </summary>
    private const double MaxNoiseShare = 0.5;

    /// <summary>A deviation below this share of the mean is the rounding of the mean itself.</summary>
    private const double ConstantTolerance = 1e-13;

    /// <summary>A counter's rate is the same in every step, to the digits with which times are written.</summary>
    private const double CounterTolerance = 1e-6;

    private readonly Measurements _data;
    private readonly double[] _mean;
    private readonly double[] _deviation;

    /// <summary>The columns of the state that are not constant.</summary>
    private readonly int[] _moving;

    public DataChecks(Measurements data)
    {
        _data = data;
        (_mean, _deviation) = data.Trajectories.Moments();
        _moving = Array.FindAll(data.State, i => _deviation[i] > ConstantTolerance * Math.Abs(_mean[i]));
        NoiseShares = new double[_mean.Length];
        Array.ForEach(_moving, i => NoiseShares[i] = data.NoiseLevels[i] / _deviation[i]);

        List<int> informative = [];
        List<string> warnings = [];
        for (int i = 0; i < _mean.Length; i++)
        {
            // Every point of a field has its place, though it rests or mirrors another.
            if (data.Grid is null && data.Conditions?.Contains(i) != true && WhyRedundant(i, informative) is { } reason)
            {
                warnings.Add($"The column {data.Columns[i].Quoted()} is {reason}.");
            }
            else
            {
                informative.Add(i);
            }
        }

        InformativeColumns = [.. informative];
        RedundantColumnWarnings = [.. warnings];
    }

    /// <summary>Each column's noise, as a share of its deviation. An input has none, however rough it is.</summary>
    public double[] NoiseShares { get; }

    /// <summary>The columns that are neither constant nor duplicates.</summary>
    public int[] InformativeColumns { get; }

    /// <summary>A sentence on each of the others.</summary>
    public string[] RedundantColumnWarnings { get; }

    public int Rows => _data.Trajectories.Rows;

    public List<string> Warnings()
    {
        if (_data.Grid is not null)
        {
            return [];
        }

        int[] state = [.. InformativeColumns.Intersect(_data.State)];
        List<string> warnings = [.. RedundantColumnWarnings, .. state.Select(LabelOrCounterWarning).OfType<string>()];
        warnings.AddRange(_moving.Select(PlaceholderWarning).OfType<string>());
        if (Rows < MinRows)
        {
            warnings.Add(
                Invariant($"There are too few rows to train a model on: {Rows}, where {MinRows} is the least. ")
                    + "Formulas need fewer."
            );
        }

        if (state.Length > 0 && new DeterminismCheck(_data, state, Trajectories.Units(_deviation), NoiseShares).Fails())
        {
            const string Finding =
                "The state looks incomplete: from nearly the same state it moves in opposite directions";
            warnings.Add(
                _data.Origin.Options.Velocities
                    ? $"{Finding}, even with its estimated velocities."
                    : $"{Finding}, as positions do without their velocities. --velocities estimates those."
            );
        }

        return warnings;
    }

    private string? WhyRedundant(int column, List<int> earlier)
    {
        if (!_moving.Contains(column))
        {
            return "constant";
        }

        int original = earlier.FirstOrDefault(other => AreEqual(column, other), -1);
        if (original >= 0)
        {
            return $"a duplicate of {_data.Columns[original].Quoted()}";
        }

        bool isNoise = NoiseShares[column] > MaxNoiseShare && _moving.Min(i => NoiseShares[i]) < MaxNoiseShare / 10;
        return isNoise ? "constant but for noise" : null;
    }

    /// <summary>A label or a counter that has stayed in the state would pass for a law, or spoil one.</summary>
    private string? LabelOrCounterWarning(int column)
    {
        double Rate(Series series, int step) =>
            (series[step + 1][column] - series[step][column]) / series.Intervals[step];

        double first = Rate(_data.Trajectories.Series[0], 0);
        IEnumerable<double> rates = _data.Trajectories.Series.SelectMany(series =>
            Enumerable.Range(0, series.Steps).Select(step => Rate(series, step))
        );
        if (Rows < 3 || !rates.All(rate => Math.Abs(rate - first) <= CounterTolerance * Math.Abs(first)))
        {
            return null;
        }

        string finding =
            first == 0
                ? "never changes within a series. Name it with --parameters or --series, or"
                : "keeps step with the time. If it is a counter,";
        return $"The column {_data.Columns[column].Quoted()} {finding} leave it out with --state.";
    }

    private string? PlaceholderWarning(int column)
    {
        IEnumerable<double> values = _data.Trajectories.Series.SelectMany(series => series.Column(column));
        const string Advice = "If that marks a missing value, write NaN in its place.";
        return Placeholders.Find(values) is { } nines
            ? Invariant($"The column {_data.Columns[column].Quoted()} has {nines:G6}, far from the rest. {Advice}")
            : null;
    }

    private bool AreEqual(int i, int j) =>
        _data.Trajectories.Series.All(series => series.Column(i).SequenceEqual(series.Column(j)));
}
