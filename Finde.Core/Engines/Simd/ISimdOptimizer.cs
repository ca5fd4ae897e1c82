using Finde.Core.Engines.Simd.Kernels;

namespace Finde.Core.Engines.Simd;

internal interface ISimdOptimizer<T>
    where T : unmanaged
{
    /// <summary>In the order of <see cref="IEngine.OptimizerState"/>.</summary>
    IEnumerable<Matrix<T>> State { get; }

    /// <summary>Both are one row of all the model's parameters. The gradient is consumed.</summary>
    void Update(in OptimizerStep step, Matrix<T> gradient, Matrix<T> parameters);

    /// <summary>Called after <see cref="State"/> has been overwritten.</summary>
    void Restored() { }
}
