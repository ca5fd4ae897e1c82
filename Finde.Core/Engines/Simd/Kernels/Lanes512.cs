using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>AVX-512.</summary>
internal unsafe struct Lanes512<T>(Vector512<T> value) : ILanes<Lanes512<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Vector512<T> _value = value;

    public static int Count => Vector512<T>.Count;

    public static bool HasManyRegisters => true;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator +(Lanes512<T> x, Lanes512<T> y) => new(x._value + y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator -(Lanes512<T> x, Lanes512<T> y) => new(x._value - y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator *(Lanes512<T> x, Lanes512<T> y) => new(x._value * y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator /(Lanes512<T> x, Lanes512<T> y) => new(x._value / y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Broadcast(T* source) => new(Vector512.Create(*source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Of(double value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.Create((float)value).As<float, T>()
                : Vector512.Create(value).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> x, Lanes512<T> y, Lanes512<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512
                    .MultiplyAddEstimate(x._value.AsSingle(), y._value.AsSingle(), addend._value.AsSingle())
                    .As<float, T>()
                : Vector512
                    .MultiplyAddEstimate(x._value.AsDouble(), y._value.AsDouble(), addend._value.AsDouble())
                    .As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Sqrt(Lanes512<T> x) => new(Vector512.Sqrt(x._value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Clamp(Lanes512<T> x, Lanes512<T> low, Lanes512<T> high) =>
        new(Vector512.MinNative(high._value, Vector512.MaxNative(low._value, x._value)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> WhereLess(Lanes512<T> x, Lanes512<T> y, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(x._value, y._value), then._value, otherwise._value));

    [MethodImpl(AggressiveInlining)]
    public static bool AllLess(Lanes512<T> x, Lanes512<T> y) => Vector512.LessThanAll(x._value, y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> ShiftToExponent(Lanes512<T> x) => new(x._value << (typeof(T) == typeof(float) ? 23 : 52));

    [MethodImpl(AggressiveInlining)]
    public void AddProduct(Lanes512<T> x, Lanes512<T> y) =>
        _value =
            typeof(T) == typeof(float)
                ? Vector512
                    .MultiplyAddEstimate(x._value.AsSingle(), y._value.AsSingle(), _value.AsSingle())
                    .As<float, T>()
                : Vector512
                    .MultiplyAddEstimate(x._value.AsDouble(), y._value.AsDouble(), _value.AsDouble())
                    .As<double, T>();

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(T* destination) => _value.Store(destination);
}
