using static System.FormattableString;

namespace Finde.Core.Data;

/// <summary>
/// The least and the greatest value of each element in some data, outside which a model has learned nothing.
/// </summary>
internal sealed class StateRange
{
    /// <summary>New series pass the range of a few by a little. This share of its width beyond it is far.</summary>
    private const double Margin = 0.25;

    private readonly IReadOnlyList<string> _columns;
    private readonly double[] _low;
    private readonly double[] _high;

    public StateRange(Measurements data)
    {
        _columns = data.Columns;
        _low = [.. _columns.Select((_, i) => data.Trajectories.Series.Min(series => series.Column(i).Min()))];
        _high = [.. _columns.Select((_, i) => data.Trajectories.Series.Max(series => series.Column(i).Max()))];
    }

    /// <summary>Names the element that lies farthest outside, or is null if none lies far.</summary>
    public string? Excess(double[] state)
    {
        double Beyond(int i) =>
            Math.Max(_low[i] - state[i], state[i] - _high[i]) / (_high[i] - _low[i] + double.Epsilon);
        int worst = Enumerable.Range(0, state.Length).MaxBy(Beyond);
        return Beyond(worst) > Margin
            ? Invariant($"{_columns[worst]} is {state[worst]:G4}, and in the data it lies ")
                + Invariant($"between {_low[worst]:G4} and {_high[worst]:G4}")
            : null;
    }
}
