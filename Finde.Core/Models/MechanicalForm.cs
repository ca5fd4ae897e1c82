using System.Runtime.CompilerServices;
using Finde.Core.Data;
using Finde.Core.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Finde.Core.Models;

/// <summary>
/// a = A(q) + Γ(q)[v, v], and its adjoint. The network sees the whitened positions x, and gives coefficients c of
/// [terms, N/2] for each state. The terms are 1 and each yᵢyⱼ with i ≤ j, where y is the whitened velocities.
/// </summary>
internal sealed class MechanicalForm(ModelShape shape, Scaling scaling, int capacity)
{
    /// <summary>The network's outputs grow as the cube of the state. Here they are 2,192.</summary>
    public const int MaxDimension = 32;

    private readonly int _half = shape.Dimension / 2;
    private readonly PhaseSpace _space = shape.Space;
    private readonly double[] _whitening = scaling.WhiteningOrIdentity();
    private readonly double[] _halves = new double[capacity * shape.Dimension / 2];
    private readonly double[] _byWhitened = new double[capacity * shape.Dimension / 2];
    private readonly Lanes[] _y = new Lanes[shape.Dimension / 2];
    private readonly Lanes[] _byY = new Lanes[shape.Dimension / 2];
    private readonly Lanes[] _a = new Lanes[shape.Dimension / 2];
    private readonly Lanes[] _byCoefficients = new Lanes[Outputs(shape.Dimension / 2)];

    private ReadOnlySpan<double> OfPositions => _whitening.Row(0, _half * _half);

    private ReadOnlySpan<double> OfVelocities => _whitening.Row(1, _half * _half);

    /// <summary>Of the network, for so many positions.</summary>
    public static int Outputs(int positions) => positions * (1 + positions * (positions + 1) / 2);

    public Pass NewPass() =>
        new(new double[capacity * _half], new Lanes[RowLanes.Blocks(capacity) * _byCoefficients.Length]);

    /// <summary>Writes x, [rows, N/2], and keeps y.</summary>
    public void Inputs(Pass pass, ReadOnlySpan<double> states, Span<double> inputs)
    {
        Span<double> halves = _halves.AsSpan(0, inputs.Length);
        _space.Gather(states, _space.Positions, halves);
        Multiply(OfPositions, transposed: false, halves, inputs);
        _space.Gather(states, _space.Velocities, halves);
        Multiply(OfVelocities, transposed: false, halves, pass.Velocities.AsSpan(0, inputs.Length));
    }

    /// <summary>Adds ∂L/∂x's share to <paramref name="byState"/>.</summary>
    public void InputsAdjoint(ReadOnlySpan<double> byInputs, Span<double> byState)
    {
        Multiply(OfPositions, transposed: true, byInputs, _halves.AsSpan(0, byInputs.Length));
        _space.AddScattered(_halves, _space.Positions, byState);
    }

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

        Multiply(OfVelocities, transposed: true, byWhitened, _halves.AsSpan(0, byWhitened.Length));
        _space.AddScattered(_halves, _space.Velocities, byState);
    }

    /// <summary>Each row of the destination is the matrix, or its transpose, times that row of the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(
        ReadOnlySpan<double> matrix,
        bool transposed,
        ReadOnlySpan<double> source,
        Span<double> destination
    )
    {
        (int rowStep, int columnStep) = transposed ? (1, _half) : (_half, 1);
        for (int block = 0; block < RowLanes.Blocks(destination.Length / _half); block++)
        {
            RowLanes.Load(source, block, _y);
            for (int i = 0; i < _half; i++)
            {
                Lanes sum = default;
                for (int j = 0; j < _half; j++)
                {
                    sum += matrix[i * rowStep + j * columnStep] * _y[j];
                }

                _a[i] = sum;
            }

            RowLanes.Store(_a, block, destination);
        }
    }

    /// <summary>Room for one evaluation, kept until its adjoint: y, and by block c.</summary>
    public sealed record Pass(double[] Velocities, Lanes[] Coefficients);
}
