using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// A periodic <see cref="Network{TV, T}"/> of one input channel, for prediction. It gives the same bits from the same
/// layers, in the layout of <see cref="Rings"/>. There a vector holds positions and not channels, so a layer of one
/// channel wastes no lanes. Training cannot use it, because its sums over positions would cross lanes.
/// </summary>
/// <param name="outputCotangents">Each row of the last layer, summed over its taps.</param>
internal sealed class RingNetwork<TV, T>(
    NetworkShape shape,
    Layer<TV, T>[] layers,
    IActivation<T> activation,
    Matrix<T>[] outputCotangents,
    Arena<T> arena
)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The columns taken at a time, in whole rings, so that a few hidden layers stay in the cache.</summary>
    private const int ChunkColumns = 320;

    private readonly Matrix<T> _input = Room(shape, arena, 1);
    private readonly Matrix<T> _output = Room(shape, arena, 1);
    private readonly Matrix<T> _next = Room(shape, arena, shape.Width);
    private readonly Matrix<T>[] _activations = HiddenLayers(shape, arena);
    private readonly Matrix<T>[] _changes = HiddenLayers(shape, arena);
    private readonly Matrix<T>[] _slopeRooms = HiddenLayers(shape, arena);
    private readonly Slope<T>[] _slopes = new Slope<T>[shape.Depth];

    /// <summary>Of the chunk in hand.</summary>
    private int _columns;

    /// <summary>y at every position, for a network of one output.</summary>
    public void Output(ReadOnlySpan<double> states, Span<double> outputs)
    {
        for (int first = 0; first < states.Length; first += ChunkSamples(shape) * shape.Positions)
        {
            Forward(states[first..]);
            Matrix<T> y = View(_output);
            layers[^1].Convolve(View(_activations[^1]), y);
            Elementwise<TV, T>.AddToAll(layers[^1].Bias, y);
            Rings.Store(y, shape.Positions, outputs[first..], shape.Positions);
        }
    }

    /// <summary>
    /// <see cref="Network{TV, T}.Jacobian"/> at the states, or, if <paramref name="increments"/> is not empty, across
    /// those.
    /// </summary>
    public void Jacobian(
        ReadOnlySpan<double> states,
        ReadOnlySpan<double> increments,
        Span<double> jacobians,
        int stride
    )
    {
        int n = shape.Positions;
        for (int sample = 0; sample < states.Length / n; sample += ChunkSamples(shape))
        {
            if (increments.IsEmpty)
            {
                Forward(states[(sample * n)..]);
            }
            else
            {
                ForwardBetween(states[(sample * n)..], increments[(sample * n)..]);
            }

            for (int k = 0; k < shape.Outputs; k++)
            {
                Matrix<T> gradient = Backward(outputCotangents[k]);
                Rings.Store(gradient, n, jacobians[(sample * stride + k * n)..], stride);
            }
        }
    }

    private static int ChunkSamples(NetworkShape shape) => Math.Max(1, ChunkColumns / Rings.Length(shape.Positions));

    private static Matrix<T> Room(NetworkShape shape, Arena<T> arena, int rows) =>
        Rings.Allocate(arena, rows, ChunkSamples(shape) * Rings.Length(shape.Positions));

    private static Matrix<T>[] HiddenLayers(NetworkShape shape, Arena<T> arena) =>
        [.. Enumerable.Range(0, shape.Depth).Select(_ => Room(shape, arena, shape.Width))];

    private Matrix<T> View(Matrix<T> room) => Rings.View(room, arena, _columns);

    /// <summary>Takes the first chunk of the states in hand.</summary>
    private Matrix<T> Load(ReadOnlySpan<double> states)
    {
        _columns = Math.Min(ChunkSamples(shape), states.Length / shape.Positions) * Rings.Length(shape.Positions);
        Matrix<T> x = View(_input);
        Rings.Load(x, shape.Positions, states);
        return x;
    }

    private void Forward(ReadOnlySpan<double> states)
    {
        Matrix<T> x = Load(states);
        for (int i = 0; i < shape.Depth; i++)
        {
            Matrix<T> h = View(_activations[i]);
            layers[i].Convolve(x, h);
            _slopes[i] = activation.ActivateRings(layers[i].Bias, h, View(_slopeRooms[i]));
            x = h;
        }
    }

    private void ForwardBetween(ReadOnlySpan<double> states, ReadOnlySpan<double> increments)
    {
        Matrix<T> x = Load(states);
        Matrix<T> change = View(_output);
        Rings.Load(change, shape.Positions, increments);
        for (int i = 0; i < shape.Depth; i++)
        {
            Matrix<T> h = View(_activations[i]);
            Matrix<T> d = View(_changes[i]);
            layers[i].Convolve(x, h);
            layers[i].Convolve(change, d);
            _slopes[i] = new(View(_slopeRooms[i]));
            activation.ActivateRingsBetween(layers[i].Bias, h, d, View(_next), _slopes[i].Source);
            x = h;
            change = d;
        }
    }

    /// <summary>One output's gradient. It overwrites the changes, which the slopes have done with.</summary>
    private Matrix<T> Backward(Matrix<T> outputCotangent)
    {
        Matrix<T> above = View(_changes[^1]);
        Elementwise<TV, T>.MultiplyColumnBySlope(_slopes[^1], outputCotangent, above);
        for (int i = shape.Depth - 2; i >= 0; i--)
        {
            Matrix<T> cotangent = View(_changes[i]);
            layers[i + 1].ConvolveTransposed(above, cotangent);
            Elementwise<TV, T>.MultiplyBySlope(_slopes[i], cotangent, cotangent);
            above = cotangent;
        }

        Matrix<T> gradient = View(_output);
        layers[0].ConvolveTransposed(above, gradient);
        return gradient;
    }
}
