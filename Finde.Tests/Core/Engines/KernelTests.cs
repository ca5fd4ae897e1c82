using System.Numerics;
using CsCheck;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Engines;

public class KernelTests
{
    [Fact]
    public void Products_of_any_shape_match_scalar_arithmetic() =>
        (
            from m in Gen.Int[1, 21]
            from n in Gen.Int[1, 110]
            from k in Gen.Int[1, 450]
            from transposed in Gen.Bool
            from add in Gen.Bool
            select (m, n, k, transposed, add)
        ).Check(40, shape =>
        {
            CheckProduct<Lanes512<float>, float>(shape, 1e-3);
            CheckProduct<Lanes256<double>, double>(shape, 1e-11);
            CheckProduct<Lanes128<float>, float>(shape, 1e-3);
        });

    [Fact]
    public void A_layer_of_any_shape_has_the_bits_that_tanh_gives_a_vector_at_a_time() =>
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 40], Gen.Bool, Gen.Int)
            .Check(60, shape =>
            {
                CheckLayer<Lanes512<float>, float>(shape);
                CheckLayer<Lanes256<double>, double>(shape);
                CheckLayer<Lanes128<float>, float>(shape);
            });

    [Fact]
    public void Tanh_is_right_to_a_few_units_in_the_last_place()
    {
        CheckTanh<Lanes512<float>, float>(4e-7);
        CheckTanh<Lanes256<double>, double>(8e-16);
    }

    private static void CheckProduct<TV, T>((int M, int N, int K, bool Transposed, bool Add) shape, double tolerance)
        where TV : unmanaged, ILanes<TV, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int m, int n, int k, bool transposed, bool add) = shape;
        using var arena = new Arena<T>(TV.Count);
        double[] a = Numeric.Random(m * k, 1);
        double[] b = Numeric.Random(k * n, 2);
        double[] c = Numeric.Random(m * n, 3);
        double[] found = new double[m * n];
        Matrix<T> left = transposed ? arena.Matrix(k, m) : arena.Matrix(m, k);
        Matrix<T> right = arena.Matrix(k, n);
        Matrix<T> result = arena.Matrix(m, n);
        left.Load<T, double>(a);
        right.Load<T, double>(b);
        result.Load<T, double>(c);

        (
            transposed
                ? Product<TV, T>.MultiplyTransposed
                : (Action<Matrix<T>, Matrix<T>, Matrix<T>, bool>)Product<TV, T>.Multiply
        )(left, right, result, add);

        result.Store(found);
        Numeric.AssertClose(
            [
                .. c.Select(
                    (old, at) =>
                        (add ? old : 0)
                        + Enumerable
                            .Range(0, k)
                            .Sum(i => a[transposed ? i * m + at / n : at / n * k + i] * b[i * n + at % n])
                ),
            ],
            found,
            tolerance
        );
    }

    private static void CheckLayer<TV, T>((int Rows, int Columns, bool ByRow, int Seed) shape)
        where TV : unmanaged, ILanes<TV, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(shape.Seed);
        using var arena = new Arena<T>(TV.Count);
        Matrix<T> z = arena.Matrix(shape.Rows, shape.Columns);
        Matrix<T> bias = arena.Matrix(1, shape.ByRow ? shape.Rows : shape.Columns);
        Matrix<T> expected = arena.Matrix(shape.Rows, shape.Columns);
        z.Load<T, double>([
            .. Enumerable.Range(0, shape.Rows * shape.Columns).Select(_ => 6 * random.NextDouble() - 3),
        ]);
        bias.Load<T, double>([.. Enumerable.Range(0, bias.Columns).Select(_ => random.NextDouble())]);
        for (int row = 0; row < shape.Rows; row++)
        {
            for (int column = 0; column < shape.Columns; column++)
            {
                expected[row][column] = z[row][column] + bias[0][shape.ByRow ? row : column];
            }

            // A single row goes through no pipeline.
            Tanh<TV, T>.Activate(arena.Matrix(1, shape.Columns), expected.Slice(row, 1));
        }

        Action<Matrix<T>, Matrix<T>> activate = shape.ByRow ? Tanh<TV, T>.ActivateRows : Tanh<TV, T>.Activate;
        activate(bias, z);

        Assert.All(Enumerable.Range(0, shape.Rows), row => Assert.Equal(expected[row].ToArray(), z[row].ToArray()));
    }

    private static void CheckTanh<TV, T>(double relative)
        where TV : unmanaged, ILanes<TV, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] x =
        [
            0,
            1e-20,
            -1e-6,
            30,
            -1e30,
            double.PositiveInfinity,
            double.NaN,
            .. Numeric.Random(5000, 1, deviation: 4),
            .. Numeric.Random(5000, 2, deviation: 0.2),
        ];
        var found = new double[x.Length];
        using var arena = new Arena<T>(TV.Count);
        Matrix<T> z = arena.Matrix(1, x.Length);
        z.Load<T, double>(x);
        z.Store(x);

        Tanh<TV, T>.Activate(arena.Matrix(1, x.Length), z);

        z.Store(found);
        Assert.All(x.Zip(found), pair =>
            Assert.Equal(
                Math.Tanh(pair.First),
                pair.Second,
                double.IsNaN(pair.First) ? 0 : relative * Math.Abs(Math.Tanh(pair.First))
            )
        );
    }
}
