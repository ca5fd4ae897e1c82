using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// y = Wx for rows of [samples × positions, channels], with its two adjoints. A convolution is the same product, after
/// each row has been laid beside its neighbours on the ring.
/// </summary>
internal sealed class Layer<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Rows unfolded at a time, so that the copy stays in the cache.</summary>
    private const int ChunkRows = 200;

    private readonly LayerShape _shape;
    private readonly int _positions;
    private readonly int _chunk;
    private readonly bool _gradientIsTransposed;
    private readonly Matrix<T> _forward;
    private readonly Matrix<T> _backward;
    private readonly Matrix<T> _gradient;
    private readonly Matrix<T> _biasGradient;

    private readonly Matrix<T> _unfoldedInputs;
    private readonly Matrix<T> _unfoldedOutputs;

    public Layer(LayerShape shape, int positions, int capacity, Arena<T> arena)
    {
        _shape = shape;
        _positions = positions;
        _chunk = shape.Taps == 1 ? capacity : Math.Max(1, ChunkRows / positions) * positions;
        _forward = arena.Matrix(shape.FanIn, shape.Outputs);
        _backward = arena.Matrix(shape.Taps * shape.Outputs, shape.Inputs);
        Bias = arena.Matrix(1, shape.Outputs);
        _biasGradient = arena.Matrix(1, shape.Outputs);

        // The gradient lies whichever way wastes fewer lanes on padding.
        _gradientIsTransposed = shape.FanIn * arena.Padded(shape.Outputs) < shape.Outputs * arena.Padded(shape.FanIn);
        _gradient = _gradientIsTransposed
            ? arena.Matrix(shape.FanIn, shape.Outputs)
            : arena.Matrix(shape.Outputs, shape.FanIn);
        if (shape.Taps > 1)
        {
            _unfoldedInputs = arena.Matrix(_chunk + 1, shape.FanIn);
            _unfoldedOutputs = arena.Matrix(_chunk + 1, shape.Taps * shape.Outputs);
        }
    }

    public Matrix<T> Bias { get; }

    /// <summary>Floating-point operations in this layer's products so far, padding not counted.</summary>
    public long Operations { get; private set; }

    /// <summary>Lays out the weights for both directions, after every change to them.</summary>
    public void Load(ReadOnlySpan<T> parameters)
    {
        ReadOnlySpan<T> weights = parameters.Slice(_shape.Offset, _shape.Weights);
        Matrices.Transpose(weights, _shape.FanIn, _shape.Outputs, _shape.FanIn, _forward.Storage, _forward.Stride);
        for (int output = 0; output < _shape.Outputs; output++)
        {
            for (int tap = 0; tap < _shape.Taps; tap++)
            {
                weights
                    .Slice(output * _shape.FanIn + tap * _shape.Inputs, _shape.Inputs)
                    .CopyTo(_backward[(_shape.Taps - 1 - tap) * _shape.Outputs + output]);
            }
        }

        parameters.Slice(_shape.BiasOffset, _shape.Outputs).CopyTo(Bias[0]);
    }

    /// <summary>y = Wx, without the bias.</summary>
    public void Apply(Matrix<T> x, Matrix<T> y) => Multiply(x, _unfoldedInputs, _forward, y);

    /// <summary>x = Wᵀy.</summary>
    public void ApplyTransposed(Matrix<T> y, Matrix<T> x) => Multiply(y, _unfoldedOutputs, _backward, x);

    /// <summary><see cref="Apply"/> in the layout of <see cref="Rings"/>.</summary>
    public void Convolve(Matrix<T> x, Matrix<T> y)
    {
        Rings.Wrap(x, _positions);
        Product<TV, T>.Convolve(_forward, x, y);
    }

    /// <summary><see cref="ApplyTransposed"/> in the layout of <see cref="Rings"/>.</summary>
    public void ConvolveTransposed(Matrix<T> y, Matrix<T> x)
    {
        Rings.Wrap(y, _positions);
        Product<TV, T>.Convolve(_backward, y, x);
    }

    /// <summary>∂L/∂W += Σ yxᵀ.</summary>
    public void AddWeightGradient(Matrix<T> x, Matrix<T> y)
    {
        Operations += 2L * x.Rows * _shape.Weights;
        for (int first = 0; first < x.Rows; first += _chunk)
        {
            int count = Math.Min(_chunk, x.Rows - first);
            Matrix<T> inputs = Unfold(x.Slice(first, count), _unfoldedInputs);
            Matrix<T> outputs = y.Slice(first, count);
            Product<TV, T>.MultiplyTransposed(
                _gradientIsTransposed ? inputs : outputs,
                _gradientIsTransposed ? outputs : inputs,
                _gradient,
                add: true
            );
        }
    }

    /// <summary>∂L/∂W += Σ yxᵀ and ∂L/∂b += Σ y.</summary>
    public void AddGradient(Matrix<T> x, Matrix<T> y)
    {
        AddWeightGradient(x, y);
        Elementwise<TV, T>.SumRows(y, _biasGradient);
    }

    /// <summary>Moves what has been added up into the model's gradient vector.</summary>
    public void TakeGradient(Span<T> gradient)
    {
        Span<T> weights = gradient.Slice(_shape.Offset, _shape.Weights);
        if (_gradientIsTransposed)
        {
            Matrices.Transpose<T>(
                _gradient.Storage,
                _gradient.Stride,
                _shape.FanIn,
                _shape.Outputs,
                weights,
                _shape.FanIn
            );
        }
        else
        {
            for (int output = 0; output < _shape.Outputs; output++)
            {
                _gradient[output].CopyTo(weights[(output * _shape.FanIn)..]);
            }
        }

        _biasGradient[0].CopyTo(gradient[_shape.BiasOffset..]);
        _gradient.Storage.Clear();
        _biasGradient.Storage.Clear();
    }

    private void Multiply(Matrix<T> source, Matrix<T> scratch, Matrix<T> weights, Matrix<T> destination)
    {
        Operations += 2L * source.Rows * _shape.Weights;
        if (_shape.Taps > 1 && source.Columns == source.Stride)
        {
            PeriodicConvolution<TV, T>.Multiply(source, _positions, weights, scratch.Top(_chunk), destination);
            return;
        }
        for (int first = 0; first < source.Rows; first += _chunk)
        {
            int count = Math.Min(_chunk, source.Rows - first);
            Product<TV, T>.Multiply(
                Unfold(source.Slice(first, count), scratch),
                weights,
                destination.Slice(first, count)
            );
        }
    }

    private Matrix<T> Unfold(Matrix<T> source, Matrix<T> scratch)
    {
        if (_shape.Taps == 1)
        {
            return source;
        }

        PeriodicConvolution<TV, T>.Unfold(source, _positions, scratch);
        return scratch.Top(source.Rows);
    }
}
