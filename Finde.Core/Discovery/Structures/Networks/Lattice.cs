using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>
/// Finds whole vectors w for which |w|² + |Cw|² is small, by the reduction of Lenstra, Lenstra and Lovász with the deep
/// insertions of Schnorr and Euchner.
/// </summary>
internal sealed class Lattice(int dimension, CancellationToken cancellation)
{
    /// <summary>A vector moves forward if that shortens the one in its place to this share, in squares.</summary>
    private const double MinGain = 0.98;

    /// <summary>A vector may move to one of this many places at the front, or as many just before its own.</summary>
    private const int Depth = 6;

    /// <summary>Reduction takes a few moves for each pair of vectors. This ends it if rounding should make it cycle.</summary>
    private const int MaxMovesPerPair = 100;

    /// <summary>[vector][place]: each vector in an orthonormal frame in which the basis is triangular.</summary>
    private double[][] _triangle = [];

    /// <summary>[vector][element], in whole numbers.</summary>
    public double[][] Basis { get; } = [.. Enumerable.Range(0, dimension).Select(i => Unit(i, dimension))];

    /// <summary>Reduces the basis further. Calls with ever larger constraints keep the arithmetic accurate.</summary>
    /// <param name="constraints">The rows of C.</param>
    public void Reduce(double[][] constraints)
    {
        Triangulate(constraints);
        long moves = (long)MaxMovesPerPair * dimension * dimension;
        for (int vector = 1; vector < dimension && moves > 0; )
        {
            cancellation.ThrowIfCancellationRequested();
            Shorten(vector);
            int place = BestPlace(vector);
            for (int at = vector; at > place; at--, moves--)
            {
                SwapWithPrevious(at);
            }

            vector = place + 1;
        }
    }

    private static double[] Unit(int index, int length)
    {
        var unit = new double[length];
        unit[index] = 1;
        return unit;
    }

    private void Triangulate(double[][] constraints)
    {
        double[] Embedded(double[] vector) => [.. vector, .. constraints.Select(row => Spans.Dot(row, vector))];

        double[][] rest = [.. Basis.Select(Embedded)];
        _triangle = [.. Basis.Select(_ => new double[dimension])];
        for (int place = 0; place < dimension; place++)
        {
            double length = Spans.Norm(rest[place]);
            _triangle[place][place] = length;
            for (int vector = place + 1; vector < dimension; vector++)
            {
                double share = Spans.Dot(rest[place], rest[vector]) / length;
                _triangle[vector][place] = share;
                Spans.AddScaled(rest[place], -share / length, rest[vector]);
            }
        }
    }

    /// <summary>Takes off the nearest whole multiple of each vector before it.</summary>
    private void Shorten(int vector)
    {
        double[] own = _triangle[vector];
        for (int place = vector - 1; place >= 0; place--)
        {
            double[] other = _triangle[place];
            if (2 * Math.Abs(own[place]) > Math.Abs(other[place]))
            {
                double multiple = Math.Round(own[place] / other[place]);
                Spans.AddScaled(other.AsSpan(0, place + 1), -multiple, own.AsSpan(0, place + 1));
                Spans.AddScaled(Basis[place], -multiple, Basis[vector]);
            }
        }
    }

    private int BestPlace(int vector)
    {
        double[] own = _triangle[vector];
        double squares = own[vector] * own[vector];
        int best = vector;
        for (int place = vector - 1; place >= 0; place--)
        {
            squares += own[place] * own[place];
            double there = _triangle[place][place];
            if ((place < Depth || vector - place <= Depth) && squares < MinGain * there * there)
            {
                best = place;
            }
        }

        return best;
    }

    private void SwapWithPrevious(int vector)
    {
        int previous = vector - 1;
        (Basis[previous], Basis[vector]) = (Basis[vector], Basis[previous]);
        (_triangle[previous], _triangle[vector]) = (_triangle[vector], _triangle[previous]);
        var rotation = new Givens(_triangle[previous][previous], _triangle[previous][vector]);
        for (int later = previous; later < dimension; later++)
        {
            rotation.Apply(ref _triangle[later][previous], ref _triangle[later][vector]);
        }
    }
}
