using Finde.Core.Numerics;
using Finde.Core.Text;

namespace Finde.Core.Data;

/// <summary>What about some measurements would mislead a model.</summary>
internal sealed class DataChecks
{
    /// <summary>With fewer rows, chance decides.</summary>
    public const int MinRows = 100;

    /// <summary>A column that is mostly noise, as a share of its deviation.</summary>
    private const double MaxNoiseShare = 0.5;

    private readonly Measurements _data;
    private readonly double[] _deviation;

    public DataChecks(Measurements data)
    {
        _data = data;
        (double[] mean, _deviation) = data.Trajectories.Moments();
        NoiseShares =
        [
            .. Noise.Estimate(data.Trajectories).Zip(_deviation, (noise, spread) => spread > 0 ? noise / spread : 0),
        ];
        List<int> useful = [];
        List<string> idle = [];
        for (int i = 0; i < mean.Length; i++)
        {
            string name = data.Columns[i].Quoted();
            string? fault =
                _deviation[i] <= 1e-13 * Math.Abs(mean[i])
                    ? $"The column {name} is constant."
                    : useful
                        .Where(j => AreEqual(i, j))
                        .Select(j => $"The column {name} is a duplicate of {data.Columns[j].Quoted()}.")
                        .FirstOrDefault()
                        ?? (
                            NoiseShares[i] > MaxNoiseShare && NoiseShares.Min() < MaxNoiseShare / 10
                                ? $"The column {name} is constant but for noise."
                                : null
                        );
            if (fault is null)
            {
                useful.Add(i);
            }
            else
            {
                idle.Add(fault);
            }
        }

        InformativeColumns = [.. useful];
        RedundantColumnWarnings = [.. idle];
    }

    /// <summary>Each column's noise, as a share of its deviation.</summary>
    public double[] NoiseShares { get; }

    /// <summary>The columns that are neither constant nor duplicates.</summary>
    public int[] InformativeColumns { get; }

    /// <summary>A sentence on each of the others.</summary>
    public string[] RedundantColumnWarnings { get; }

    public int Rows => _data.Trajectories.Rows;

    public IEnumerable<string> Warnings() =>
        RedundantColumnWarnings
            .Concat(InformativeColumns.Select(LabelOrCounterWarning))
            .Concat(
                new[]
                {
                    Rows < MinRows
                        ? FormattableString.Invariant(
                            $"There are too few rows to learn from: {Rows}, where {MinRows} is the least, and thousands are better."
                        )
                        : null,
                    LooksIncomplete()
                        ? "The state looks incomplete: from nearly the same state it moves in opposite directions, as positions do without their velocities. --velocities estimates those."
                        : null,
                }
            )
            .OfType<string>();

    /// <summary>A label or a counter that has stayed in the state would pass for a law, or spoil one.</summary>
    private string? LabelOrCounterWarning(int i)
    {
        static double Rate(Series series, int step, int i) =>
            (series[step + 1][i] - series[step][i]) / series.Intervals[step];
        double first = Rate(_data.Trajectories.Series[0], 0, i);
        return !_data.Trajectories.Series.All(series =>
            Enumerable
                .Range(0, series.Steps)
                .All(step => Math.Abs(Rate(series, step, i) - first) <= 1e-6 * Math.Abs(first))
        )
            ? null
            : $"The column {_data.Columns[i].Quoted()} {(first == 0 ? "never changes within a series. If it is a label, name it with --series or" : "keeps step with the time. If it is a counter,")} leave it out with --state.";
    }

    private bool AreEqual(int i, int j) =>
        _data.Trajectories.Series.All(series =>
            Enumerable.Range(0, series.Steps + 1).All(step => series[step][i] == series[step][j])
        );

    /// <summary>If the state decides its own rate, near neighbours move the same way.</summary>
    private bool LooksIncomplete()
    {
        const int Sample = 1500;
        const int Reach = 2;
        if (InformativeColumns.Length == 0)
        {
            return false;
        }

        Trajectories all = _data.Trajectories;
        int every = Math.Max(1, all.Pairs / Sample);
        double[] Scaled(Func<int, double> value) => [.. InformativeColumns.Select(i => value(i) / _deviation[i])];
        var points = all
            .Series.SelectMany(series =>
                Enumerable
                    .Range(Reach, Math.Max(0, series.Steps + 1 - 2 * Reach))
                    .Select(step => (Series: series, Step: step))
            )
            .Where((_, index) => index % every == 0)
            .Select(at =>
                (
                    at.Series,
                    at.Step,
                    State: Scaled(i => at.Series[at.Step][i]),
                    Move: Scaled(i => at.Series[at.Step + Reach][i] - at.Series[at.Step - Reach][i])
                )
            )
            .Where(point =>
                Spans.Norm(point.Move)
                > 5 * InformativeColumns.Select(i => NoiseShares[i]).Order().ElementAt(InformativeColumns.Length / 2)
            )
            .ToArray();

        int near = 0;
        int opposed = 0;
        foreach (var point in points)
        {
            double distance = 0.1 * InformativeColumns.Length;
            double[]? move = null;
            foreach (
                var other in points.Where(other =>
                    !ReferenceEquals(other.Series, point.Series)
                    || Math.Abs(other.Step - point.Step) > Math.Max(10, 4 * every)
                )
            )
            {
                double square =
                    Spans.Dot(point.State, point.State)
                    - 2 * Spans.Dot(point.State, other.State)
                    + Spans.Dot(other.State, other.State);
                (distance, move) = square < distance ? (square, other.Move) : (distance, move);
            }

            near += move is null ? 0 : 1;
            opposed += move is not null && Spans.Dot(move, point.Move) < 0 ? 1 : 0;
        }

        return near >= 20 && opposed > 0.2 * near;
    }
}
