using static System.FormattableString;

namespace Finde.Core.Data;

/// <summary>
/// The least and the greatest value of each element in some data, outside which a model has learned nothing.
/// </summary>
internal sealed class StateRange
{
    /// <summary>New series pass the range of a few by a little. This share of its width beyond it is far.</summary>
    private const double Margin = 0.25;

    /// <summary>An end of the range that was typed with four digits may miss it by this share.</summary>
    private const double Rounding = 1e-3;

    private readonly IReadOnlyList<string> _columns;
    private readonly Conditions? _conditions;
    private readonly double[] _low;
    private readonly double[] _high;

    public StateRange(Measurements data)
    {
        _columns = data.Columns;
        _conditions = data.Conditions;
        _low = [.. _columns.Select((_, i) => data.Trajectories.Series.Min(series => series.Column(i).Min()))];
        _high = [.. _columns.Select((_, i) => data.Trajectories.Series.Max(series => series.Column(i).Max()))];
    }

    /// <summary>Names the element of the state that lies farthest outside, or is null if none lies far.</summary>
    public string? Excess(double[] row)
    {
        int[] state = Conditions.StateOf(row.Length, _conditions);
        int worst = state.MaxBy(i => Beyond(i, row[i]));
        return Beyond(worst, row[worst]) > Margin ? Describe(worst, row[worst]) : null;
    }

    /// <summary>Says so if a parameter or an input leaves its range at all, with the farthest of these values.</summary>
    public string? Outside(int column, IEnumerable<double> values)
    {
        double farthest = values.MaxBy(value => Beyond(column, value));
        return Beyond(column, farthest) > Rounding ? Describe(column, farthest) : null;
    }

    private double Beyond(int i, double value) =>
        Math.Max(_low[i] - value, value - _high[i]) / (_high[i] - _low[i] + double.Epsilon);

    private string Describe(int i, double value) =>
        Invariant($"{_columns[i]} is {value:G4}, and in the data it lies between {_low[i]:G4} and {_high[i]:G4}");
}
