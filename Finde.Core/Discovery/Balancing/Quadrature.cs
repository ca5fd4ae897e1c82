using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Balancing;

/// <summary>
/// Integrates rates along a table's series, which may have uneven steps. A smooth rate follows the cubic through the four
/// nearest rows. One with a held input has a kink at every row, and follows the straight line across each step.
/// </summary>
internal sealed class Quadrature
{
    private const int Nodes = 4;

    private readonly SeriesTable _table;

    /// <summary>For the step that begins at each row, the first of its nodes, and their weights.</summary>
    private readonly int[] _firstNodes;
    private readonly double[] _weights;

    /// <summary>The columns as each step has them at its first row, and at its last.</summary>
    private readonly double[][] _atStart;
    private readonly double[][] _atEnd;

    /// <param name="table">Each series has four rows or more.</param>
    public Quadrature(SeriesTable table, InputTiming course)
    {
        (_table, Course) = (table, course);
        _firstNodes = new int[table.Rows];
        _weights = new double[Nodes * table.Rows];
        foreach (Range range in table.Ranges)
        {
            for (int row = range.Start.Value; row + 1 < range.End.Value; row++)
            {
                _firstNodes[row] = Math.Clamp(row - 1, range.Start.Value, range.End.Value - Nodes);
                Weigh(
                    table.Times.AsSpan(_firstNodes[row], Nodes),
                    row - _firstNodes[row],
                    _weights.AsSpan(Nodes * row, Nodes)
                );
            }
        }

        double[][] Shifted(Func<double[], double[]> shift) =>
            [.. table.Columns.Select((column, index) => course.Held.Contains(index) ? shift(column) : column)];

        _atStart = course.IsLate ? Shifted(column => [.. column[1..], column[^1]]) : table.Columns;
        _atEnd = course.IsLate ? table.Columns : Shifted(column => [column[0], .. column[..^1]]);
    }

    public InputTiming Course { get; }

    /// <summary>Its error, as a share of an integral, for a rate that turns twice as fast as the state, as a square does.</summary>
    public double Error(double stepAngle)
    {
        const double OfCubic = 11.0 / 720;
        const double OfLine = 1.0 / 12;
        return Course.Held.Length == 0 ? OfCubic * Math.Pow(2 * stepAngle, 4) : OfLine * Math.Pow(2 * stepAngle, 2);
    }

    /// <summary>A formula on every row.</summary>
    public double[] Values(Expression formula) => Values(formula, _table.Columns);

    /// <summary>On every row, from the start of its series.</summary>
    public double[] Integral(Expression rate)
    {
        bool isHeld = rate.Variables().Any(Course.Held.Contains);
        double[] atStart = Values(rate, isHeld ? _atStart : _table.Columns);
        double[] atEnd = isHeld ? Values(rate, _atEnd) : atStart;
        var integral = new double[_table.Rows];
        foreach (Range range in _table.Ranges)
        {
            for (int row = range.Start.Value; row + 1 < range.End.Value; row++)
            {
                double step = isHeld
                    ? (_table.Times[row + 1] - _table.Times[row]) * (atStart[row] + atEnd[row + 1]) / 2
                    : Numerics.Spans.Dot(_weights.AsSpan(Nodes * row, Nodes), atStart.AsSpan(_firstNodes[row], Nodes));
                integral[row + 1] = integral[row] + step;
            }
        }

        return integral;
    }

    /// <summary>Integrates each Lagrange polynomial over one step, by Gauss's rule of two points, which is exact for them.</summary>
    private static void Weigh(ReadOnlySpan<double> times, int step, Span<double> weights)
    {
        double half = (times[step + 1] - times[step]) / 2;
        foreach (int side in (ReadOnlySpan<int>)[-1, 1])
        {
            double point = times[step] + half * (1 + side / Math.Sqrt(3));
            for (int node = 0; node < Nodes; node++)
            {
                double weight = half;
                for (int other = 0; other < Nodes; other++)
                {
                    weight *= other == node ? 1 : (point - times[other]) / (times[node] - times[other]);
                }

                weights[node] += weight;
            }
        }
    }

    private static double[] Values(Expression formula, double[][] columns) =>
        Jet.Of(formula, columns, differentiated: 0).Values;
}
