using System.Runtime.InteropServices;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>The zeroed, aligned native memory of one engine, freed all at once.</summary>
internal sealed unsafe class Arena<T>(int lanes) : IDisposable
    where T : unmanaged
{
    private readonly List<nint> _blocks = [];
    private readonly HostMemory _memory = new();

    public long Bytes => _memory.Bytes;

    public int Padded(int columns) => (columns + lanes - 1) / lanes * lanes;

    public Matrix<T> Matrix(int rows, int columns)
    {
        int stride = Padded(columns);
        nuint bytes = (nuint)checked(rows * stride) * (nuint)sizeof(T);
        _memory.Claim((long)bytes);
        void* block = NativeMemory.AlignedAlloc(bytes, 64);
        _blocks.Add((nint)block);
        NativeMemory.Clear(block, bytes);
        return new((T*)block, rows, columns, stride);
    }

    public void Dispose()
    {
        _blocks.ForEach(block => NativeMemory.AlignedFree((void*)block));
        _blocks.Clear();
        _memory.Dispose();
    }
}
