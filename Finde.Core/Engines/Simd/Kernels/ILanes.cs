using System.Numerics;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>
/// A hardware vector of float or double. The kernels are written once against this, and the JIT compiles them for each
/// width and precision. No kernel adds across lanes, so every width with fused multiply-add gives the same bits.
/// </summary>
internal unsafe interface ILanes<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    /// <summary>Whether there are 32 vector registers (AVX-512, Arm) rather than 16.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract TV operator +(TV x, TV y);

    static abstract TV operator -(TV x, TV y);

    static abstract TV operator *(TV x, TV y);

    static abstract TV operator /(TV x, TV y);

    static abstract TV Load(T* source);

    static abstract TV Broadcast(T* source);

    static abstract TV Of(double value);

    /// <summary>x·y + addend.</summary>
    static abstract TV MultiplyAdd(TV x, TV y, TV addend);

    static abstract TV Sqrt(TV x);

    /// <summary>NaN stays NaN: x86 gives a comparison's second operand, so x must be that.</summary>
    static abstract TV Clamp(TV x, TV low, TV high);

    /// <summary>
    /// Where x &lt; y, <paramref name="then"/>; elsewhere, NaN included, <paramref name="otherwise"/>.
    /// </summary>
    static abstract TV WhereLess(TV x, TV y, TV then, TV otherwise);

    /// <summary>Whether x &lt; y in every lane.</summary>
    static abstract bool AllLess(TV x, TV y);

    /// <summary>Moves each lane's lowest bits into its exponent field.</summary>
    static abstract TV ShiftToExponent(TV x);

    /// <summary>this += x·y. Unlike an assignment of <see cref="MultiplyAdd"/>, it compiles to no copy of a register.</summary>
    void AddProduct(TV x, TV y);

    void Store(T* destination);
}
