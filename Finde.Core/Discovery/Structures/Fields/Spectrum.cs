using System.Numerics;
using Finde.Core.Data;
using MathNet.Numerics.IntegralTransforms;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>The Fourier transform of one component. An axis with ends is mirrored first, which closes it into a ring.</summary>
internal sealed class Spectrum(FieldGrid grid)
{
    private readonly int[] _points = [.. grid.Axes.Select(axis => axis.Points).Prepend(1).TakeLast(2)];
    private readonly int[] _modes =
    [
        .. grid.Axes.Select(axis => axis.IsPeriodic ? axis.Points : 2 * axis.Points).Prepend(1).TakeLast(2),
    ];

    public int Length => _modes[0] * _modes[1];

    /// <summary>Scaled so that white noise has its variance as the power of each mode.</summary>
    public Complex[] Of(double[] values)
    {
        int Folded(int axis, int index) => Math.Min(index, 2 * _points[axis] - 1 - index);

        var modes = new Complex[Length];
        for (int at = 0; at < modes.Length; at++)
        {
            modes[at] = values[Folded(0, at / _modes[1]) * _points[1] + Folded(1, at % _modes[1])];
        }

        Transform(modes, Fourier.Forward);
        return modes;
    }

    /// <summary>The real part of the field with these modes, which are used up.</summary>
    public double[] Values(Complex[] modes)
    {
        Transform(modes, Fourier.Inverse);
        return
        [
            .. Enumerable
                .Range(0, grid.Points)
                .Select(point => modes[point / _points[1] * _modes[1] + point % _points[1]].Real),
        ];
    }

    private void Transform(Complex[] modes, Action<Complex[]> transform)
    {
        void Lines(int count, int apart, int length, int stride)
        {
            var line = new Complex[length];
            for (int start = 0; start < count * apart && length > 1; start += apart)
            {
                for (int i = 0; i < length; i++)
                {
                    line[i] = modes[start + i * stride];
                }

                transform(line);
                for (int i = 0; i < length; i++)
                {
                    modes[start + i * stride] = line[i];
                }
            }
        }

        Lines(_modes[0], _modes[1], _modes[1], stride: 1);
        Lines(_modes[1], 1, _modes[0], _modes[1]);
    }
}
