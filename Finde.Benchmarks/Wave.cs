using System.Collections.Concurrent;
using Finde.Core.Numerics;

namespace Finde.Benchmarks;

/// <summary>One component of a field on a ring, with the arithmetic that equations are written in.</summary>
internal sealed record Wave(double[] Values, double Length)
{
    public const int Points = 64;

    /// <summary>The weights of each circulant operator, twice over so that any rotation of them is a slice.</summary>
    private static readonly ConcurrentDictionary<(int Order, double Length, bool IsSmoothed), double[]> Kernels = [];

    public static Wave operator +(Wave x, Wave y) => x.With(y, (a, b) => a + b);

    public static Wave operator -(Wave x, Wave y) => x.With(y, (a, b) => a - b);

    public static Wave operator *(Wave x, Wave y) => x.With(y, (a, b) => a * b);

    public static Wave operator *(double scale, Wave x) => x.Map(value => scale * value);

    public static Wave operator -(Wave x) => -1 * x;

    public static Wave operator -(double level, Wave x) => x.Map(value => level - value);

    public Wave Map(Converter<double, double> function) => new(Array.ConvertAll(Values, function), Length);

    /// <param name="isSmoothed">Whether (1 − ∂²) is inverted too.</param>
    public Wave D(int order = 1, bool isSmoothed = false)
    {
        double[] kernel = Kernels.GetOrAdd((order, Length, isSmoothed), Kernel);
        var result = new double[Points];
        for (int i = 0; i < Points; i++)
        {
            result[i] = SymmetricMatrix.Dot(Values, kernel.AsSpan(Points - i, Points));
        }

        return new(result, Length);
    }

    private static double[] Kernel((int Order, double Length, bool IsSmoothed) key)
    {
        double Mode(int mode, int offset)
        {
            double k = Math.Tau * mode / key.Length;
            return Math.Pow(k, key.Order)
                / (key.IsSmoothed ? 1 + k * k : 1)
                * Math.Cos(key.Order * Math.PI / 2 - Math.Tau * mode * offset / Points);
        }

        return
        [
            .. Enumerable
                .Range(0, 2 * Points)
                .Select(offset => 2 * Enumerable.Range(1, Points / 2 - 1).Sum(mode => Mode(mode, offset)) / Points),
        ];
    }

    private Wave With(Wave other, Func<double, double, double> combine)
    {
        var result = new double[Points];
        for (int i = 0; i < Points; i++)
        {
            result[i] = combine(Values[i], other.Values[i]);
        }

        return new(result, Length);
    }
}
