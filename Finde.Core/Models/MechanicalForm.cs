using System.Runtime.CompilerServices;
using Finde.Core.Data;
using Finde.Core.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Finde.Core.Models;

/// <summary>
/// a = A(q) + Γ(q)[v, v], and its adjoint. The network sees the whitened configuration x, and gives coefficients c of
/// [terms, N/2] for each state. The terms are 1 and each yᵢyⱼ with i ≤ j, where y is the whitened velocities.
/// </summary>
internal sealed class MechanicalForm(ModelShape shape, Scaling scaling, int capacity)
{
    /// <summary>The network's outputs grow as the cube of the state. Here they are 2,192.</summary>
    public const int MaxDimension = 32;

    private readonly int _half = shape.StateSize / 2;
    private readonly PhaseSpace _space = shape.Space;
    private readonly (double[] OfConfiguration, double[] OfVelocities) _whitening = scaling.WhiteningOrIdentity(
        shape.Space
    );
    private readonly double[] _gathered = new double[capacity * shape.Space.Configuration.Length];
    private readonly double[] _byWhitened = new double[capacity * shape.StateSize / 2];
    private readonly Lanes[] _y = new Lanes[shape.StateSize / 2];
    private readonly Lanes[] _byY = new Lanes[shape.StateSize / 2];
    private readonly Lanes[] _a = new Lanes[shape.StateSize / 2];
    private readonly Lanes[] _factor = new Lanes[shape.Space.Configuration.Length];
    private readonly Lanes[] _product = new Lanes[shape.Space.Configuration.Length];
    private readonly Lanes[] _byCoefficients = new Lanes[Outputs(shape.StateSize / 2)];

    /// <summary>Of the network, for so many positions.</summary>
    public static int Outputs(int positions) => positions * (1 + positions * (positions + 1) / 2);

    public Pass NewPass() =>
        new(new double[capacity * _half], new Lanes[RowLanes.Blocks(capacity) * _byCoefficients.Length]);

    /// <summary>Writes x, and keeps y.</summary>
    public void Inputs(Pass pass, ReadOnlySpan<double> states, Span<double> inputs)
    {
        int rows = inputs.Length / _space.Configuration.Length;
        Whiten(_whitening.OfConfiguration, _space.Configuration, states, inputs);
        Whiten(_whitening.OfVelocities, _space.Velocities, states, pass.Velocities.AsSpan(0, rows * _half));
    }

    /// <summary>Adds ∂L/∂x's share to <paramref name="byState"/>.</summary>
    public void InputsAdjoint(ReadOnlySpan<double> byInputs, Span<double> byState) =>
        WhitenAdjoint(_whitening.OfConfiguration, _space.Configuration, byInputs, byState);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accelerations(Pass pass, ReadOnlySpan<double> coefficients, Span<double> accelerations)
    {
        for (int block = 0; block < RowLanes.Blocks(accelerations.Length / _half); block++)
        {
            Span<Lanes> c = pass.Coefficients.Row(block, _byCoefficients.Length);
            RowLanes.Load(coefficients, block, c);
            RowLanes.Load(pass.Velocities.AsSpan(0, accelerations.Length), block, _y);
            c[.._half].CopyTo(_a);
            for (int i = 0, term = 1; i < _half; i++)
            {
                for (int j = i; j < _half; j++, term++)
                {
                    RowLanes.AddScaled(c.Row(term, _half), _y[i] * _y[j], _a);
                }
            }

            RowLanes.Store(_a, block, accelerations);
        }
    }

    /// <summary>Writes ∂L/∂c, and adds ∂L/∂y's share to <paramref name="byState"/> unless that is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AccelerationsAdjoint(
        Pass pass,
        ReadOnlySpan<double> byAcceleration,
        Span<double> byCoefficients,
        Span<double> byState
    )
    {
        Span<double> byWhitened = _byWhitened.AsSpan(0, byAcceleration.Length);
        for (int block = 0; block < RowLanes.Blocks(byAcceleration.Length / _half); block++)
        {
            Span<Lanes> c = pass.Coefficients.Row(block, _byCoefficients.Length);
            RowLanes.Load(pass.Velocities.AsSpan(0, byAcceleration.Length), block, _y);
            RowLanes.Load(byAcceleration, block, _a);
            Array.Clear(_byY);
            Array.Clear(_byCoefficients);
            _a.CopyTo(_byCoefficients, 0);
            for (int i = 0, term = 1; i < _half; i++)
            {
                for (int j = i; j < _half; j++, term++)
                {
                    RowLanes.AddScaled(_a, _y[i] * _y[j], _byCoefficients.Row(term, _half));
                    Lanes byTerm = RowLanes.Dot(_a, c.Row(term, _half));
                    _byY[i] += byTerm * _y[j];
                    _byY[j] += byTerm * _y[i];
                }
            }

            RowLanes.Store(_byCoefficients, block, byCoefficients);
            RowLanes.Store(_byY, block, byWhitened);
        }

        WhitenAdjoint(_whitening.OfVelocities, _space.Velocities, byWhitened, byState);
    }

    private void Whiten(double[] matrix, int[] elements, ReadOnlySpan<double> states, Span<double> whitened)
    {
        Span<double> gathered = _gathered.AsSpan(0, whitened.Length);
        _space.Gather(states, elements, gathered);
        Multiply(matrix, elements.Length, transposed: false, gathered, whitened);
    }

    private void WhitenAdjoint(double[] matrix, int[] elements, ReadOnlySpan<double> byWhitened, Span<double> byState)
    {
        Multiply(matrix, elements.Length, transposed: true, byWhitened, _gathered.AsSpan(0, byWhitened.Length));
        _space.AddScattered(_gathered, elements, byState);
    }

    /// <summary>Each row of the destination is the matrix, or its transpose, times that row of the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(
        ReadOnlySpan<double> matrix,
        int size,
        bool transposed,
        ReadOnlySpan<double> source,
        Span<double> destination
    )
    {
        (int rowStep, int columnStep) = transposed ? (1, size) : (size, 1);
        for (int block = 0; block < RowLanes.Blocks(destination.Length / size); block++)
        {
            RowLanes.Load(source, block, _factor.AsSpan(0, size));
            for (int i = 0; i < size; i++)
            {
                Lanes sum = default;
                for (int j = 0; j < size; j++)
                {
                    sum += matrix[i * rowStep + j * columnStep] * _factor[j];
                }

                _product[i] = sum;
            }

            RowLanes.Store(_product.AsSpan(0, size), block, destination);
        }
    }

    /// <summary>Room for one evaluation, kept until its adjoint: y, and by block c.</summary>
    public sealed record Pass(double[] Velocities, Lanes[] Coefficients);
}
