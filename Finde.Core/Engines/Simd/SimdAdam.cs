using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;

namespace Finde.Core.Engines.Simd;

/// <inheritdoc cref="Optimizer.Adam"/>
internal sealed class SimdAdam<TV, T>(int count, Arena<T> arena) : ISimdOptimizer<T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Matrix<T> _first = arena.Matrix(1, count);
    private readonly Matrix<T> _second = arena.Matrix(1, count);

    public IEnumerable<Matrix<T>> State => [_first, _second];

    public void Update(in OptimizerStep step, Matrix<T> gradient, Matrix<T> parameters)
    {
        Elementwise<TV, T>.AdamStep(step.Adam, _first, _second, gradient);
        Elementwise<TV, T>.Add(parameters, gradient, parameters);
    }
}
