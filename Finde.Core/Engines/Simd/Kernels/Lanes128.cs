using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>Arm NEON, and any other processor.</summary>
internal unsafe struct Lanes128<T>(Vector128<T> value) : ILanes<Lanes128<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Vector128<T> _value = value;

    public static int Count => Vector128<T>.Count;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator +(Lanes128<T> x, Lanes128<T> y) => new(x._value + y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator -(Lanes128<T> x, Lanes128<T> y) => new(x._value - y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator *(Lanes128<T> x, Lanes128<T> y) => new(x._value * y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator /(Lanes128<T> x, Lanes128<T> y) => new(x._value / y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Load(T* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Broadcast(T* source) => new(Vector128.Create(*source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Of(double value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.Create((float)value).As<float, T>()
                : Vector128.Create(value).As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> MultiplyAdd(Lanes128<T> x, Lanes128<T> y, Lanes128<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128
                    .MultiplyAddEstimate(x._value.AsSingle(), y._value.AsSingle(), addend._value.AsSingle())
                    .As<float, T>()
                : Vector128
                    .MultiplyAddEstimate(x._value.AsDouble(), y._value.AsDouble(), addend._value.AsDouble())
                    .As<double, T>()
        );

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Sqrt(Lanes128<T> x) => new(Vector128.Sqrt(x._value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Clamp(Lanes128<T> x, Lanes128<T> low, Lanes128<T> high) =>
        new(Vector128.MinNative(high._value, Vector128.MaxNative(low._value, x._value)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> WhereLess(Lanes128<T> x, Lanes128<T> y, Lanes128<T> then, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(x._value, y._value), then._value, otherwise._value));

    [MethodImpl(AggressiveInlining)]
    public static bool AllLess(Lanes128<T> x, Lanes128<T> y) => Vector128.LessThanAll(x._value, y._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> ShiftToExponent(Lanes128<T> x) => new(x._value << (typeof(T) == typeof(float) ? 23 : 52));

    [MethodImpl(AggressiveInlining)]
    public void AddProduct(Lanes128<T> x, Lanes128<T> y) =>
        _value =
            typeof(T) == typeof(float)
                ? Vector128
                    .MultiplyAddEstimate(x._value.AsSingle(), y._value.AsSingle(), _value.AsSingle())
                    .As<float, T>()
                : Vector128
                    .MultiplyAddEstimate(x._value.AsDouble(), y._value.AsDouble(), _value.AsDouble())
                    .As<double, T>();

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(T* destination) => _value.Store(destination);
}
