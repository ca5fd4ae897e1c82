namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>One hidden layer at one point, with a row for each sample and position.</summary>
/// <param name="Values">h = f(z).</param>
/// <param name="Slopes">f′(z). Null for tanh, whose slope is quicker to compute from h than to keep.</param>
/// <param name="SlopeDerivatives">
/// How the slope that a Jacobian uses changes with this z. Null where no Jacobian is taken, and for tanh at a point.
/// </param>
internal readonly record struct Units<T>(Matrix<T> Values, Matrix<T>? Slopes, Matrix<T>? SlopeDerivatives)
    where T : unmanaged
{
    public Slope<T> Slope => new(Slopes ?? Values, OfTanh: Slopes is null);
}

/// <summary>A hidden layer's slopes s, given as themselves, or as tanh's values h with s = 1 − h².</summary>
internal readonly record struct Slope<T>(Matrix<T> Source, bool OfTanh = false)
    where T : unmanaged;
