using System.Numerics;
using System.Runtime.CompilerServices;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>A layer's bias: an element for each column, or in the layout of <see cref="Rings"/> for each row.</summary>
internal readonly unsafe struct Bias<T>(Matrix<T> values, bool byRow)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T* _values = values.Data;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TV At<TV>(nint row, nint column)
        where TV : unmanaged, ILanes<TV, T> => byRow ? TV.Broadcast(_values + row) : TV.Load(_values + column);
}
