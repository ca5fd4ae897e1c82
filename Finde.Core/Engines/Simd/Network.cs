using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Core.Numerics;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// At a depth of two, y = W₃ f(W₂ f(W₁x + b₁) + b₂) + b₃ and its Jacobian M = W₃S₂W₂S₁W₁, each with its adjoint. S holds
/// the slopes of f. The Jacobian is that of y summed over positions. Spans have one row for each sample.
/// </summary>
internal sealed class Network<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly NetworkShape _shape;
    private readonly IActivation<T> _activation;
    private readonly Layer<TV, T> _first;
    private readonly Layer<TV, T> _last;
    private readonly Matrix<T> _input;
    private readonly Matrix<T> _output;

    /// <summary>Two of each, which the hidden layers use in turn.</summary>
    private readonly Matrix<T>[] _tangents;
    private readonly Matrix<T>[] _cotangents;

    /// <summary>∂L/∂S for each hidden layer.</summary>
    private readonly Matrix<T>[] _bySlopes;
    private readonly Matrix<T>[] _outputCotangents;
    private readonly double[] _rowBuffer;

    public Network(NetworkShape shape, int offset, int capacity, Arena<T> arena, bool jacobian)
    {
        _shape = shape;
        _activation = shape.Activation switch
        {
            Activation.Softplus => new SmoothActivation<TV, T, Softplus<TV, T>>(),
            Activation.Silu => new SmoothActivation<TV, T, Silu<TV, T>>(),
            Activation.Sine => new SmoothActivation<TV, T, Sine<TV, T>>(),
            _ => new Tanh<TV, T>(),
        };
        Layers = [.. shape.Layers(offset).Select(layer => new Layer<TV, T>(layer, shape.Positions, capacity, arena))];
        _first = Layers[0];
        _last = Layers[^1];

        int rows = capacity * shape.Positions;
        Matrix<T>[] Hidden(int count, int height) =>
            [.. Enumerable.Range(0, count).Select(_ => arena.Matrix(height, shape.Width))];
        _input = arena.Matrix(rows, shape.Inputs);
        _output = arena.Matrix(rows, shape.Outputs);
        _cotangents = Hidden(2, rows);
        _tangents = jacobian ? Hidden(2, rows) : [];
        _bySlopes = jacobian ? Hidden(shape.Depth, rows) : [];
        _outputCotangents = jacobian ? Hidden(shape.Outputs, height: 1) : [];
        _rowBuffer = new double[rows * Math.Max(shape.Inputs, shape.Outputs)];
        Ring = shape is { Positions: > 1, Inputs: 1 }
            ? new(shape, Layers, _activation, _outputCotangents, arena)
            : null;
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

        // Row k of the last layer, summed over its taps, is the same at every sample and position.
        for (int k = 0; k < _outputCotangents.Length; k++)
        {
            Matrix<T> unit = _output.Top(_shape.Positions);
            unit.Storage.Clear();
            for (int row = 0; row < unit.Rows; row++)
            {
                unit[row][k] = T.One;
            }

            _last.ApplyTransposed(unit, Cotangent(0, unit.Rows));
            _cotangents[0][0].CopyTo(_outputCotangents[k][0]);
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
        ForwardCache<T>.Point point = trace.Points[0];
        point.Input.Top(rows).Load(states);
        for (int i = 0; i < _shape.Depth; i++)
        {
            Layers[i].Apply(point.Below(i, rows), point.Layers[i].Values.Top(rows));
            _activation.Activate(Layers[i].Bias, point.Layers[i], rows);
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
        for (int i = 0; i < _shape.Depth; i++)
        {
            Layers[i].Apply(start.Below(i, rows), start.Layers[i].Values.Top(rows));
            Layers[i].Apply(change, Tangent(i, rows));
            change = Tangent(i, rows);
            _activation.ActivateBetween(Layers[i].Bias, start.Layers[i], end.Layers[i], change, trace.Slopes[i].Source);
        }
    }

    /// <summary>y at every position.</summary>
    public void Output(ForwardCache<T> trace, Span<double> outputs)
    {
        Matrix<T> y = _output.Top(trace.Rows);
        _last.Apply(trace.Points[0].Below(_shape.Depth, trace.Rows), y);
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
        ForwardCache<T>.Point point = trace.Points[0];
        Matrix<T> above = _output.Top(rows);
        above.Load(byOutput);
        for (int i = _shape.Depth - 1; i >= 0; i--)
        {
            above = LayerAdjoint(point, i + 1, above);
            Elementwise<TV, T>.MultiplyBySlope(point.Layers[i].Slope, above, above);
        }

        InputAdjoint(point, above, byState);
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
        int top = _shape.Depth - 1;
        Matrix<T> gradient = _input.Top(rows);
        for (int k = 0; k < outputs; k++)
        {
            Elementwise<TV, T>.MultiplyRowBySlope(trace.Slopes[top], _outputCotangents[k], Cotangent(top, rows));
            for (int i = top - 1; i >= 0; i--)
            {
                Matrix<T> kept = trace.Cotangents[i][k].Top(rows);
                Layers[i + 1].ApplyTransposed(Cotangent(i + 1, rows), kept);
                Elementwise<TV, T>.MultiplyBySlope(trace.Slopes[i], kept, Cotangent(i, rows));
            }

            _first.ApplyTransposed(Cotangent(0, rows), gradient);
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
        for (int term = 0; term < right.Length / (samples * Dimension); term++)
        {
            LoadAtEveryPosition(left.Slice(term * samples * outputs, samples * outputs), a);
            b.Load(right[(term * samples * Dimension)..]);
            Meet(trace, a, b, isFirstTerm: term == 0);
        }

        // The slopes depend on the weights and the state in their turn.
        int top = _shape.Depth - 1;
        foreach (ForwardCache<T>.Point point in trace.Points)
        {
            Matrix<T> above = Cotangent(top, rows);
            for (int i = top; i >= 0; i--)
            {
                above = i < top ? LayerAdjoint(point, i + 1, above) : above;
                Elementwise<TV, T>.ActivationBackward(point.Layers[i], _bySlopes[i], add: i < top, above);
            }

            InputAdjoint(point, above, byState);
        }
    }

    /// <summary>Adds the derivatives of aᵀMb by the weights and by the slopes.</summary>
    private void Meet(ForwardCache<T> trace, Matrix<T> a, Matrix<T> b, bool isFirstTerm)
    {
        Matrix<T> below = b;
        for (int i = 0; i < _shape.Depth; i++)
        {
            Matrix<T> tangent = Tangent(i, a.Rows);
            Matrix<T> cotangent = Cotangent(i, a.Rows);
            Layers[i].Apply(below, tangent);
            if (i < _shape.Depth - 1)
            {
                Elementwise<TV, T>.CombineRows(a, trace.Cotangents[i], cotangent);
            }
            else
            {
                _last.ApplyTransposed(a, cotangent);
            }

            Elementwise<TV, T>.SlopeBackward(
                trace.Slopes[i],
                tangent,
                cotangent,
                add: !isFirstTerm,
                _bySlopes[i].Top(a.Rows)
            );
            Layers[i].AddWeightGradient(below, cotangent);
            below = tangent;
        }

        _last.AddWeightGradient(below, a);
    }

    private Matrix<T> Tangent(int layer, int rows) => _tangents[layer % 2].Top(rows);

    private Matrix<T> Cotangent(int layer, int rows) => _cotangents[layer % 2].Top(rows);

    /// <summary>Adds a layer's gradient, and returns that by the values of the hidden layer below it.</summary>
    private Matrix<T> LayerAdjoint(ForwardCache<T>.Point point, int layer, Matrix<T> byLayer)
    {
        Matrix<T> byValues = Cotangent(layer - 1, byLayer.Rows);
        Layers[layer].AddGradient(point.Below(layer, byLayer.Rows), byLayer);
        Layers[layer].ApplyTransposed(byLayer, byValues);
        return byValues;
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
