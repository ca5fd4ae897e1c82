namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>
/// A row-major view of an <see cref="Arena{T}"/>. Rows are padded to whole vectors, so no kernel has a remainder loop.
/// What a kernel leaves in the padding is never read into a real column.
/// </summary>
internal readonly unsafe struct Matrix<T>(T* data, int rows, int columns, int stride)
    where T : unmanaged
{
    public T* Data { get; } = data;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public int Stride { get; } = stride;

    /// <summary>All rows with their padding.</summary>
    public Span<T> Storage => new(Data, Rows * Stride);

    public Span<T> this[int row] => Storage.Slice(row * Stride, Columns);

    public Matrix<T> Top(int count) => Slice(0, count);

    public Matrix<T> Left(int count) => new(Data, Rows, Math.Min(count, Columns), Stride);

    public Matrix<T> Slice(int first, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first + count, Rows);
        return new(Data + (nint)first * Stride, count, Columns, Stride);
    }
}
