using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Core.Numerics;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// y = W₃ tanh(W₂ tanh(W₁x + b₁) + b₂) + b₃ and its Jacobian M = W₃S₂W₂S₁W₁, each with its adjoint. S holds the slopes
/// of tanh. The Jacobian is that of y summed over positions. Spans have one row for each sample.
/// </summary>
internal sealed class Network<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly NetworkShape _shape;
    private readonly Layer<TV, T> _first;
    private readonly Layer<TV, T> _second;
    private readonly Layer<TV, T> _last;
    private readonly Matrix<T> _input;
    private readonly Matrix<T> _output;
    private readonly Matrix<T> _tangent1;
    private readonly Matrix<T> _tangent2;
    private readonly Matrix<T> _cotangent1;
    private readonly Matrix<T> _cotangent2;
    private readonly Matrix<T> _bySlope1;
    private readonly Matrix<T> _bySlope2;
    private readonly Matrix<T>[] _outputCotangents;
    private readonly double[] _rowBuffer;

    public Network(NetworkShape shape, int offset, int capacity, Arena<T> arena, bool jacobian)
    {
        _shape = shape;
        Layers = [.. shape.Layers(offset).Select(layer => new Layer<TV, T>(layer, shape.Positions, capacity, arena))];
        _first = Layers[0];
        _second = Layers[1];
        _last = Layers[2];

        int rows = capacity * shape.Positions;
        Matrix<T> Hidden() => arena.Matrix(rows, shape.Width);
        _input = arena.Matrix(rows, shape.Inputs);
        _output = arena.Matrix(rows, shape.Outputs);
        _cotangent1 = Hidden();
        _cotangent2 = Hidden();
        _rowBuffer = new double[rows * Math.Max(shape.Inputs, shape.Outputs)];
        _outputCotangents = [];
        if (jacobian)
        {
            _tangent1 = Hidden();
            _tangent2 = Hidden();
            _bySlope1 = Hidden();
            _bySlope2 = Hidden();
            _outputCotangents = [.. Enumerable.Range(0, shape.Outputs).Select(_ => arena.Matrix(1, shape.Width))];
        }

        Ring = shape is { Positions: > 1, Inputs: 1 } ? new(shape, Layers, _outputCotangents, arena) : null;
    }

    public Layer<TV, T>[] Layers { get; }

    /// <summary>The quicker way to predict with it. Null unless it is periodic.</summary>
    public RingNetwork<TV, T>? Ring { get; }

    private int Dimension => _shape.Positions * _shape.Inputs;

    public void Load(ReadOnlySpan<T> parameters)
    {
        foreach (Layer<TV, T> layer in Layers)
        {
            layer.Load(parameters);
        }

        // Row k of W₃, summed over its taps, is the same at every sample and position.
        for (int k = 0; k < _outputCotangents.Length; k++)
        {
            Matrix<T> unit = _output.Top(_shape.Positions);
            unit.Storage.Clear();
            for (int row = 0; row < unit.Rows; row++)
            {
                unit[row][k] = T.One;
            }

            _last.ApplyTransposed(unit, _cotangent2.Top(unit.Rows));
            _cotangent2[0].CopyTo(_outputCotangents[k][0]);
        }
    }

    /// <inheritdoc cref="Layer{TV, T}.TakeGradient"/>
    public void TakeGradient(Span<T> gradient)
    {
        foreach (Layer<TV, T> layer in Layers)
        {
            layer.TakeGradient(gradient);
        }
    }

    /// <summary>Runs the hidden layers at u.</summary>
    public void Forward(ReadOnlySpan<double> states, ForwardCache<T> trace)
    {
        int rows = trace.Rows = states.Length / _shape.Inputs;
        Matrix<T> x = trace.Points[0].Input.Top(rows);
        x.Load(states);
        for (int i = 0; i < 2; i++)
        {
            Matrix<T> h = trace.Points[0].Activations[i].Top(rows);
            Layers[i].Apply(x, h);
            Tanh<TV, T>.Activate(Layers[i].Bias, h);
            x = h;
        }
    }

    /// <summary>Runs the hidden layers at u and u + δ, carrying the difference itself from layer to layer.</summary>
    public void ForwardBetween(ReadOnlySpan<double> states, ReadOnlySpan<double> increments, ForwardCache<T> trace)
    {
        int rows = trace.Rows = states.Length / _shape.Inputs;
        ForwardCache<T>.Point start = trace.Points[0];
        ForwardCache<T>.Point end = trace.Points[1];
        Matrix<T> x = start.Input.Top(rows);
        Matrix<T> change = _input.Top(rows);
        x.Load(states);
        change.Load(increments);
        Elementwise<TV, T>.Add(x, change, end.Input.Top(rows));
        for (int i = 0; i < 2; i++)
        {
            Matrix<T> h = start.Activations[i].Top(rows);
            Matrix<T> next = end.Activations[i].Top(rows);
            Matrix<T> d = (i == 0 ? _tangent1 : _tangent2).Top(rows);
            Layers[i].Apply(x, h);
            Layers[i].Apply(change, d);
            Elementwise<TV, T>.Add(h, d, next);
            Tanh<TV, T>.Activate(Layers[i].Bias, h);
            Tanh<TV, T>.Activate(Layers[i].Bias, next);
            Tanh<TV, T>.Secant(h, d, next, trace.Slopes[i], start.SlopeDerivatives![i], end.SlopeDerivatives![i]);
            x = h;
            change = d;
        }
    }

    /// <summary>y at every position.</summary>
    public void Output(ForwardCache<T> trace, Span<double> outputs)
    {
        Matrix<T> y = _output.Top(trace.Rows);
        _last.Apply(trace.Points[0].Activations[1].Top(trace.Rows), y);
        Elementwise<TV, T>.AddToRows(_last.Bias, y);
        y.Store(outputs);
    }

    /// <summary>
    /// Adds y, summed over positions, to each sample's values, which lie <paramref name="stride"/> apart.
    /// </summary>
    public void AddTotal(ForwardCache<T> trace, Span<double> totals, int stride)
    {
        int outputs = _shape.Outputs;
        Output(trace, _rowBuffer);
        for (int at = 0; at < trace.Rows * outputs; at++)
        {
            totals[at / (outputs * _shape.Positions) * stride + at % outputs] += _rowBuffer[at];
        }
    }

    /// <summary>
    /// Adds the weights' gradient for ∂L/∂y, and adds ∂L/∂u to <paramref name="byState"/> unless that is empty.
    /// </summary>
    public void OutputAdjoint(ForwardCache<T> trace, ReadOnlySpan<double> byOutput, Span<double> byState)
    {
        int rows = trace.Rows;
        Matrix<T> y = _output.Top(rows);
        Matrix<T> g1 = _cotangent1.Top(rows);
        Matrix<T> g2 = _cotangent2.Top(rows);
        Matrix<T> h1 = trace.Points[0].Activations[0].Top(rows);
        Matrix<T> h2 = trace.Points[0].Activations[1].Top(rows);
        y.Load(byOutput);
        _last.AddGradient(h2, y);
        _last.ApplyTransposed(y, g2);
        Elementwise<TV, T>.MultiplyBySlope(h2, ofActivation: true, g2, g2);
        _second.AddGradient(h1, g2);
        _second.ApplyTransposed(g2, g1);
        Elementwise<TV, T>.MultiplyBySlope(h1, ofActivation: true, g1, g1);
        InputAdjoint(trace.Points[0], g1, byState);
    }

    /// <summary>
    /// M, one output at a time from the last layer back. Each sample's is [outputs, N], and they lie
    /// <paramref name="stride"/> apart.
    /// </summary>
    public void Jacobian(ForwardCache<T> trace, Span<double> jacobians, int stride)
    {
        int rows = trace.Rows;
        int outputs = _shape.Outputs;
        int n = Dimension;
        Matrix<T> gated1 = _cotangent1.Top(rows);
        Matrix<T> gated2 = _cotangent2.Top(rows);
        Matrix<T> gradient = _input.Top(rows);
        for (int k = 0; k < outputs; k++)
        {
            Matrix<T> cotangent = trace.Cotangents[k].Top(rows);
            Elementwise<TV, T>.MultiplyRowBySlope(trace.Slopes[1], !trace.IsSecant, _outputCotangents[k], gated2);
            _second.ApplyTransposed(gated2, cotangent);
            Elementwise<TV, T>.MultiplyBySlope(trace.Slopes[0], !trace.IsSecant, cotangent, gated1);
            _first.ApplyTransposed(gated1, gradient);
            if (_shape.Positions == 1)
            {
                gradient.Store(jacobians[(k * n)..], stride);
                continue;
            }

            gradient.Store(_rowBuffer);
            for (int sample = 0; sample < rows / _shape.Positions; sample++)
            {
                _rowBuffer.AsSpan(sample * n, n).CopyTo(jacobians[(sample * stride + k * n)..]);
            }
        }
    }

    /// <summary>
    /// The adjoint of <see cref="Jacobian"/> for ∂L/∂M = Σ abᵀ, with a from <paramref name="left"/> [rank, samples,
    /// outputs] and b from <paramref name="right"/> [rank, samples, N]. Each term is the derivative of aᵀMb: b is
    /// pushed forward through the layers, a is pulled back, and the two meet at every weight and slope.
    /// </summary>
    public void JacobianAdjoint(
        ForwardCache<T> trace,
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        Span<double> byState
    )
    {
        int rows = trace.Rows;
        int outputs = _shape.Outputs;
        int samples = rows / _shape.Positions;
        Matrix<T> a = _output.Top(rows);
        Matrix<T> b = _input.Top(rows);
        Matrix<T> bySlope1 = _bySlope1.Top(rows);
        Matrix<T> bySlope2 = _bySlope2.Top(rows);
        Matrix<T> t1 = _tangent1.Top(rows);
        Matrix<T> t2 = _tangent2.Top(rows);
        Matrix<T> c1 = _cotangent1.Top(rows);
        Matrix<T> c2 = _cotangent2.Top(rows);
        for (int term = 0; term < right.Length / (samples * Dimension); term++)
        {
            LoadAtEveryPosition(left.Slice(term * samples * outputs, samples * outputs), a);
            b.Load(right[(term * samples * Dimension)..]);

            _first.Apply(b, t1);
            Elementwise<TV, T>.CombineRows(a, trace.Cotangents, c1);

            Elementwise<TV, T>.SlopeBackward(trace.Slopes[0], !trace.IsSecant, t1, c1, add: term > 0, bySlope1);
            _first.AddWeightGradient(b, c1);

            _second.Apply(t1, t2);
            _last.ApplyTransposed(a, c2);
            Elementwise<TV, T>.SlopeBackward(trace.Slopes[1], !trace.IsSecant, t2, c2, add: term > 0, bySlope2);
            _second.AddWeightGradient(t1, c2);
            _last.AddWeightGradient(t2, a);
        }

        // The slopes depend on the weights and the state in their turn.
        foreach (ForwardCache<T>.Point point in trace.Points)
        {
            Elementwise<TV, T>.TanhBackward(point.Activations[1], point.SlopeDerivatives?[1], bySlope2, add: false, c2);
            _second.AddGradient(point.Activations[0].Top(rows), c2);
            _second.ApplyTransposed(c2, c1);
            Elementwise<TV, T>.TanhBackward(point.Activations[0], point.SlopeDerivatives?[0], bySlope1, add: true, c1);
            InputAdjoint(point, c1, byState);
        }
    }

    private void InputAdjoint(ForwardCache<T>.Point point, Matrix<T> byFirstLayer, Span<double> byState)
    {
        int rows = byFirstLayer.Rows;
        _first.AddGradient(point.Input.Top(rows), byFirstLayer);
        if (!byState.IsEmpty)
        {
            _first.ApplyTransposed(byFirstLayer, _input.Top(rows));
            _input.Top(rows).Store(_rowBuffer);
            Spans.AddScaled(_rowBuffer, 1, byState);
        }
    }

    private void LoadAtEveryPosition(ReadOnlySpan<double> perSample, Matrix<T> destination)
    {
        if (_shape.Positions == 1)
        {
            destination.Load(perSample);
            return;
        }

        for (int row = 0; row < destination.Rows; row++)
        {
            destination.Slice(row, 1).Load(perSample[(row / _shape.Positions * _shape.Outputs)..]);
        }
    }
}
