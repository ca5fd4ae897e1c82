using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Solvers;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// The field's evaluations across one interval, in order. It grows to the longest interval met and is then reused.
/// Once the arena holds <paramref name="budgetBytes"/>, further entries keep only their states and are evaluated again
/// for the adjoint, so a stiff field costs time and not memory.
/// </summary>
/// <param name="spare">Room for an entry that is not kept. Every entry is projected if this one is.</param>
internal sealed class Tape<TV, T>(
    SimdField<TV, T> field,
    SimdField<TV, T>.Evaluation spare,
    Arena<T> arena,
    int length,
    long budgetBytes
) : IVectorField
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<double[]> _states = [];
    private readonly List<SimdField<TV, T>.Evaluation> _kept = [];
    private readonly double[] _discardedRates = new double[length];

    /// <summary>The number of entries. Lowering it drops the latest.</summary>
    public int Count { get; set; }

    /// <summary>How many were ever entered.</summary>
    public long Evaluations { get; private set; }

    public void Evaluate(ReadOnlySpan<double> states, Span<double> rates)
    {
        if (Count == _states.Count)
        {
            _states.Add(new double[length]);
            if (arena.Bytes < budgetBytes)
            {
                _kept.Add(field.NewEvaluation(projected: spare.Projection is not null));
            }
        }

        states.CopyTo(_states[Count]);
        field.Evaluate(states, Count < _kept.Count ? _kept[Count] : spare, rates);
        Count++;
        Evaluations++;
    }

    /// <inheritdoc cref="SimdField{TV, T}.Adjoint"/>
    public void Adjoint(int entry, Span<double> byRate, Span<double> byState)
    {
        if (entry >= _kept.Count)
        {
            field.Evaluate(_states[entry].AsSpan(0, byRate.Length), spare, _discardedRates.AsSpan(0, byRate.Length));
        }

        field.Adjoint(entry < _kept.Count ? _kept[entry] : spare, byRate, byState);
    }
}
