namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>An activation, over a hidden layer whose values hold Wx as it begins.</summary>
internal interface IActivation<T>
    where T : unmanaged
{
    /// <summary>Adds the bias, and fills the units.</summary>
    void Activate(Matrix<T> bias, in Units<T> units, int rows);

    /// <summary>
    /// The same at two points, of which the second lies <paramref name="change"/> beyond the first. It writes the slope
    /// between them, and turns the change into that of the values.
    /// </summary>
    void ActivateBetween(Matrix<T> bias, in Units<T> start, in Units<T> end, Matrix<T> change, Matrix<T> slope);

    /// <summary><see cref="Activate"/> in the layout of <see cref="Rings"/>, where each row has a bias.</summary>
    /// <param name="slopes">Room for them, if it keeps any.</param>
    Slope<T> ActivateRings(Matrix<T> bias, Matrix<T> values, Matrix<T> slopes);

    /// <summary>
    /// <see cref="ActivateBetween"/> in that layout, where no adjoint follows. It may overwrite <paramref name="spare"/>.
    /// </summary>
    void ActivateRingsBetween(Matrix<T> bias, Matrix<T> values, Matrix<T> change, Matrix<T> spare, Matrix<T> slope);
}
