using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>Minimises |Aw| over w ≥ 0 with one weight held at 1, by the active sets of Lawson and Hanson.</summary>
internal sealed class NonNegativeFit
{
    /// <summary>A column comes in only if it takes this share off the squared residual.</summary>
    private const double MinGain = 1e-6;

    /// <summary>Columns seldom come and go more often than this for each row.</summary>
    private const int MaxRoundsPerRow = 4;

    /// <summary>A, rotated so that the columns in use form a triangle.</summary>
    private readonly double[][] _rows;
    private readonly int _anchor;
    private readonly double[] _weights;
    private readonly List<int> _used = [];

    private NonNegativeFit(IEnumerable<double[]> rows, int anchor)
    {
        _rows = [.. rows.Select(row => row.ToArray())];
        _anchor = anchor;
        _weights = new double[_rows[0].Length];
        _weights[anchor] = 1;
    }

    /// <param name="anchor">The column whose weight is 1.</param>
    public static double[] Solve(IEnumerable<double[]> rows, int anchor)
    {
        var fit = new NonNegativeFit(rows, anchor);
        for (int round = 0; round < MaxRoundsPerRow * fit._rows.Length && fit.BestColumn() is { } column; round++)
        {
            fit._used.Add(column);
            fit.ClearBelow(fit._used.Count - 1, fit._rows.Length - 1);
            fit.Settle();
        }

        return fit._weights;
    }

    /// <summary>The unused column that would take the most off the residual, with a positive weight.</summary>
    private int? BestColumn()
    {
        var slopes = new double[_weights.Length];
        var squares = new double[_weights.Length];
        foreach (double[] row in _rows.AsSpan(_used.Count))
        {
            Spans.AddScaled(row, -row[_anchor], slopes);
            Spans.AddProduct(row, row, squares);
        }

        int? best = null;
        double most = MinGain * squares[_anchor];
        for (int column = 0; column < slopes.Length; column++)
        {
            if (slopes[column] > 0 && _weights[column] == 0 && slopes[column] * slopes[column] > most * squares[column])
            {
                (best, most) = (column, slopes[column] * slopes[column] / squares[column]);
            }
        }

        return best;
    }

    private void ClearBelow(int place, int lastRow)
    {
        int column = _used[place];
        for (int row = place + 1; row <= lastRow; row++)
        {
            new Givens(_rows[place][column], _rows[row][column]).Apply(_rows[place], _rows[row]);
            _rows[row][column] = 0;
        }
    }

    /// <summary>Moves towards the unconstrained fit, and drops each column whose weight reaches zero on the way.</summary>
    private void Settle()
    {
        while (true)
        {
            double[] target = Unconstrained();
            (int blocked, double share) = (-1, 1);
            for (int place = 0; place < target.Length; place++)
            {
                double weight = _weights[_used[place]];
                if (target[place] < 0 && weight / (weight - target[place]) <= share)
                {
                    (blocked, share) = (place, weight / (weight - target[place]));
                }
            }

            for (int place = 0; place < target.Length; place++)
            {
                _weights[_used[place]] += share * (target[place] - _weights[_used[place]]);
            }

            if (blocked < 0)
            {
                return;
            }

            Drop(blocked);
        }
    }

    private void Drop(int dropped)
    {
        _weights[_used[dropped]] = 0;
        _used.RemoveAt(dropped);
        for (int place = dropped; place < _used.Count; place++)
        {
            ClearBelow(place, place + 1);
        }
    }

    private double[] Unconstrained()
    {
        var target = new double[_used.Count];
        for (int place = target.Length - 1; place >= 0; place--)
        {
            double[] row = _rows[place];
            double sum = row[_anchor];
            for (int later = place + 1; later < target.Length; later++)
            {
                sum += row[_used[later]] * target[later];
            }

            target[place] = -sum / row[_used[place]];
        }

        return target;
    }
}
