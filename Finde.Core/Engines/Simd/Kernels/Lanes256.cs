using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>AVX2.</summary>
internal unsafe struct Lanes256<T>(Vector256<T> value) : ILanes<Lanes256<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Vector256<T> _value = value;

    public static int Count => Vector256<T>.Count;

    public static bool HasManyRegisters => false;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator +(Lanes256<T> x, Lanes256<T> y) => new(x._value + y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator -(Lanes256<T> x, Lanes256<T> y) => new(x._value - y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator *(Lanes256<T> x, Lanes256<T> y) => new(x._value * y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator /(Lanes256<T> x, Lanes256<T> y) => new(x._value / y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Load(T* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Broadcast(T* source) => new(Vector256.Create(*source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Of(double value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.Create((float)value).As<float, T>()
                : Vector256.Create(value).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> x, Lanes256<T> y, Lanes256<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256
                    .MultiplyAddEstimate(x._value.AsSingle(), y._value.AsSingle(), addend._value.AsSingle())
                    .As<float, T>()
                : Vector256
                    .MultiplyAddEstimate(x._value.AsDouble(), y._value.AsDouble(), addend._value.AsDouble())
                    .As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Sqrt(Lanes256<T> x) => new(Vector256.Sqrt(x._value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Clamp(Lanes256<T> x, Lanes256<T> low, Lanes256<T> high) =>
        new(Vector256.MinNative(high._value, Vector256.MaxNative(low._value, x._value)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> WhereLess(Lanes256<T> x, Lanes256<T> y, Lanes256<T> then, Lanes256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(x._value, y._value), then._value, otherwise._value));

    [MethodImpl(AggressiveInlining)]
    public static bool AllLess(Lanes256<T> x, Lanes256<T> y) => Vector256.LessThanAll(x._value, y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> ShiftToExponent(Lanes256<T> x) => new(x._value << (typeof(T) == typeof(float) ? 23 : 52));

    [MethodImpl(AggressiveInlining)]
    public void AddProduct(Lanes256<T> x, Lanes256<T> y) =>
        _value =
            typeof(T) == typeof(float)
                ? Vector256
                    .MultiplyAddEstimate(x._value.AsSingle(), y._value.AsSingle(), _value.AsSingle())
                    .As<float, T>()
                : Vector256
                    .MultiplyAddEstimate(x._value.AsDouble(), y._value.AsDouble(), _value.AsDouble())
                    .As<double, T>();

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(T* destination) => _value.Store(destination);
}
