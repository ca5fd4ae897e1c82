using System.Numerics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>The plane rotation that turns (a, b) into (√(a² + b²), 0).</summary>
internal readonly struct Givens
{
    private readonly double _cos;
    private readonly double _sin;

    public Givens(double a, double b)
    {
        double length = Math.Sqrt(a * a + b * b);
        (_cos, _sin) = length > 0 ? (a / length, b / length) : (1, 0);
    }

    public void Apply(ref double x, ref double y) => (x, y) = (_cos * x + _sin * y, _cos * y - _sin * x);

    public void Apply(double[] x, double[] y)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
        {
            (Vector<double> upper, Vector<double> lower) = (new(x, i), new(y, i));
            (_cos * upper + _sin * lower).CopyTo(x, i);
            (_cos * lower - _sin * upper).CopyTo(y, i);
        }

        for (; i < x.Length; i++)
        {
            Apply(ref x[i], ref y[i]);
        }
    }
}
