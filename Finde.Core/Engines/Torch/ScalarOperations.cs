using TorchSharp;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// The tensor operations that involve a number. TorchSharp wraps each number in a finalizable <see cref="Scalar"/> and
/// lets go of it before the native call has read it, so a garbage collection at that instant gives a wrong value or a
/// crash. Even tensor + tensor and square() do so, for a hidden 1 or 2. These keep the scalar alive, and a test checks
/// that the engine uses nothing else.
/// </summary>
internal static class ScalarOperations
{
    private static readonly Scalar One = 1.0.ToScalar();
    private static readonly Scalar IntegerOne = 1L.ToScalar();

    public static Tensor Plus(this Tensor x, Tensor y) => x.add(y, One);

    public static Tensor PlusIntegers(this Tensor x, Tensor y) => x.add(y, IntegerOne);

    /// <summary>x + scale·y.</summary>
    public static Tensor Plus(this Tensor x, double scale, Tensor y) => With(scale, number => x.add(y, number));

    public static Tensor Plus(this Tensor x, double value) => With(value, number => x.add(number, One));

    /// <summary>x + y∘z.</summary>
    public static Tensor PlusProduct(this Tensor x, Tensor y, Tensor z) => x.addcmul(y, z, One);

    public static Tensor Times(this Tensor x, double value) => With(value, x.mul);

    public static Tensor OneMinus(Tensor x) => x.neg().add_(One, One);

    public static Tensor Squared(this Tensor x) => x * x;

    public static Tensor Pow(this Tensor x, double exponent) => With(exponent, x.pow);

    public static Tensor LessThan(this Tensor x, double value) => With(value, x.lt);

    public static Tensor MaskedFill(this Tensor x, Tensor where, double value) =>
        With(value, number => x.masked_fill(where, number));

    public static void Fill(this Tensor x, double value) => With(value, x.fill_);

    public static void Add(this Tensor x, Tensor y) => x.add_(y, One);

    /// <summary>x ← keep·x + take·y, in place.</summary>
    public static void Blend(this Tensor x, double keep, double take, Tensor y) =>
        With(keep, kept => With(take, taken => x.mul_(kept).add_(y, taken)));

    private static Tensor With(double value, Func<Scalar, Tensor> operation)
    {
        using Scalar number = value.ToScalar();
        return operation(number);
    }
}
