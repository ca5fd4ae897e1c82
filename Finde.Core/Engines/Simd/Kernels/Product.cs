using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>
/// The matrix product C = AB. A tile of C stays in registers while single elements of A, broadcast, meet rows of B.
/// A is therefore read with any strides, and Aᵀ costs nothing.
/// </summary>
internal static unsafe class Product<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Rows of B per pass: few enough for a panel of them to stay in the first-level cache.</summary>
    private const int Depth = 208;

    /// <summary>Each step down a column of A takes a line of the cache too, which leaves room for half as many.</summary>
    private const int TransposedDepth = Depth / 2;

    private interface ICount
    {
        static abstract int Value { get; }
    }

    /// <summary>C = AB, or C += AB.</summary>
    public static void Multiply(Matrix<T> a, Matrix<T> b, Matrix<T> c, bool add = false) =>
        Run(a.Data, a.Stride, 1, a.Columns, b, c, add, taps: 1);

    /// <summary>C = AᵀB, or C += AᵀB.</summary>
    public static void MultiplyTransposed(Matrix<T> a, Matrix<T> b, Matrix<T> c, bool add = false) =>
        Run(a.Data, 1, a.Stride, a.Rows, b, c, add, taps: 1);

    /// <summary>
    /// C = AᵀB′, where B′ stacks three copies of B that begin one column before it, at it, and one after. The elements
    /// just before and after B must be readable.
    /// </summary>
    public static void Convolve(Matrix<T> a, Matrix<T> b, Matrix<T> c)
    {
        const int Taps = 3;

        // Every sum runs through the taps in order, so passes over part of the depth cannot span several.
        int together = b.Rows <= Depth ? Taps : 1;
        for (int tap = 0; tap < Taps; tap += together)
        {
            var shifted = new Matrix<T>(b.Data + tap - 1, b.Rows, b.Columns, b.Stride);
            Run(a.Data + (nint)tap * b.Rows * a.Stride, 1, a.Stride, a.Rows / Taps, shifted, c, add: tap > 0, together);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Run(T* a, nint rowStep, nint depthStep, int depth, Matrix<T> b, Matrix<T> c, bool add, int taps)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, depth);
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Columns, c.Columns);
        int vectors = (c.Columns + TV.Count - 1) / TV.Count,
            widest = TV.HasManyRegisters || c.Rows <= 2 ? 4 : 3;
        int deepest = depthStep == 1 || taps > 1 ? Depth : TransposedDepth;
        int passes = (depth + deepest - 1) / deepest;
        for (int done = 0; done < depth; passes--)
        {
            var job = new Job
            {
                RowStep = rowStep,
                DepthStep = depthStep,
                BStride = b.Stride,
                CStride = c.Stride,
                Depth = (depth - done) / passes,
                Taps = taps,
                Add = add || done > 0,
            };

            // Panels of nearly equal width: 13 vectors go as 3 + 3 + 3 + 4, since a panel of one runs at half speed.
            for (int first = 0, panels = (vectors + widest - 1) / widest; panels > 0; panels--)
            {
                int width = (vectors - first) / panels;
                T* aPass = a + done * depthStep,
                    bPanel = b.Data + (nint)done * b.Stride + first * TV.Count,
                    cPanel = c.Data + first * TV.Count;
                switch (width)
                {
                    case 1:
                        Panel<One>(job, aPass, bPanel, cPanel, c.Rows);
                        break;
                    case 2:
                        Panel<Two>(job, aPass, bPanel, cPanel, c.Rows);
                        break;
                    case 3:
                        Panel<Three>(job, aPass, bPanel, cPanel, c.Rows);
                        break;
                    default:
                        Panel<Four>(job, aPass, bPanel, cPanel, c.Rows);
                        break;
                }

                first += width;
            }

            done += job.Depth;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Panel<TWidth>(in Job job, T* a, T* b, T* c, int rows)
        where TWidth : struct, ICount
    {
        int row = 0;
        if (TV.HasManyRegisters || TWidth.Value <= 2)
        {
            // Leave a multiple of four behind where that avoids a short, slow tile.
            int tall = rows / 6 - (rows > 6 && rows % 6 == 2 ? 1 : 0);
            row = Tiles<Six, TWidth>(job, a, b, c, row, 6 * tall);
        }

        row = Tiles<Four, TWidth>(job, a, b, c, row, rows);
        row = Tiles<Two, TWidth>(job, a, b, c, row, rows);
        Tiles<One, TWidth>(job, a, b, c, row, rows);
    }

    /// <summary>Fills as many tiles as fit between two rows, and returns the row after them.</summary>
    [MethodImpl(AggressiveInlining)]
    private static int Tiles<THeight, TWidth>(in Job job, T* a, T* b, T* c, int first, int end)
        where THeight : struct, ICount
        where TWidth : struct, ICount
    {
        int count = (end - first) / THeight.Value;
        if (count > 0)
        {
            Fill<THeight, TWidth>(job, a + first * job.RowStep, b, c + first * job.CStride, count);
        }

        return first + count * THeight.Value;
    }

    /// <summary>The counts are constants to the JIT, which drops the rows and columns that a tile lacks.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Fill<THeight, TWidth>(in Job job, T* rows, T* panel, T* c, int tiles)
        where THeight : struct, ICount
        where TWidth : struct, ICount
    {
        nint step = job.RowStep,
            depthStep = job.DepthStep,
            bStride = job.BStride;
        nint step3 = 3 * step,
            step5 = 5 * step,
            step2 = 2 * step,
            step4 = 4 * step;
        for (; tiles > 0; tiles--, rows += THeight.Value * step, c += THeight.Value * job.CStride)
        {
            nint cStride = job.CStride;
            Strip<TWidth> c0 = default,
                c1 = default,
                c2 = default,
                c3 = default,
                c4 = default,
                c5 = default;
            if (job.Add)
            {
                c0.Load(c);
                if (THeight.Value > 1)
                {
                    c1.Load(c + cStride);
                }
                if (THeight.Value > 2)
                {
                    c2.Load(c + 2 * cStride);
                    c3.Load(c + 3 * cStride);
                }
                if (THeight.Value > 4)
                {
                    c4.Load(c + 4 * cStride);
                    c5.Load(c + 5 * cStride);
                }
            }

            T* a = rows;
            for (T* tap = panel; tap < panel + job.Taps; tap++)
            {
                T* b = tap;
                T* end = b + job.Depth * bStride;
                do
                {
                    Strip<TWidth> row = default;
                    row.Load(b);
                    c0.Accumulate(a, row);
                    if (THeight.Value > 1)
                    {
                        c1.Accumulate(a + step, row);
                    }
                    if (THeight.Value > 2)
                    {
                        c2.Accumulate(a + step2, row);
                        c3.Accumulate(a + step3, row);
                    }
                    if (THeight.Value > 4)
                    {
                        c4.Accumulate(a + step4, row);
                        c5.Accumulate(a + step5, row);
                    }

                    a += depthStep;
                    b += bStride;
                } while (b != end);
            }

            c0.Store(c);
            if (THeight.Value > 1)
            {
                c1.Store(c + cStride);
            }
            if (THeight.Value > 2)
            {
                c2.Store(c + 2 * cStride);
                c3.Store(c + 3 * cStride);
            }
            if (THeight.Value > 4)
            {
                c4.Store(c + 4 * cStride);
                c5.Store(c + 5 * cStride);
            }
        }
    }

    private struct Job
    {
        public nint RowStep,
            DepthStep,
            BStride,
            CStride;
        public int Depth;

        /// <summary>How often the rows of B are gone through, each time one column further on.</summary>
        public int Taps;
        public bool Add;
    }

    /// <summary>Up to four adjacent vectors of one row.</summary>
    private struct Strip<TWidth>
        where TWidth : struct, ICount
    {
        private TV _v0,
            _v1,
            _v2,
            _v3;

        [MethodImpl(AggressiveInlining)]
        public void Load(T* source)
        {
            _v0 = TV.Load(source);
            if (TWidth.Value > 1)
            {
                _v1 = TV.Load(source + TV.Count);
            }
            if (TWidth.Value > 2)
            {
                _v2 = TV.Load(source + 2 * TV.Count);
            }
            if (TWidth.Value > 3)
            {
                _v3 = TV.Load(source + 3 * TV.Count);
            }
        }

        [MethodImpl(AggressiveInlining)]
        public void Accumulate(T* scale, in Strip<TWidth> row)
        {
            TV x = TV.Broadcast(scale);
            _v0.AddProduct(x, row._v0);
            if (TWidth.Value > 1)
            {
                _v1.AddProduct(x, row._v1);
            }
            if (TWidth.Value > 2)
            {
                _v2.AddProduct(x, row._v2);
            }
            if (TWidth.Value > 3)
            {
                _v3.AddProduct(x, row._v3);
            }
        }

        [MethodImpl(AggressiveInlining)]
        public void Store(T* destination)
        {
            _v0.Store(destination);
            if (TWidth.Value > 1)
            {
                _v1.Store(destination + TV.Count);
            }
            if (TWidth.Value > 2)
            {
                _v2.Store(destination + 2 * TV.Count);
            }
            if (TWidth.Value > 3)
            {
                _v3.Store(destination + 3 * TV.Count);
            }
        }
    }

    private struct One : ICount
    {
        public static int Value => 1;
    }

    private struct Two : ICount
    {
        public static int Value => 2;
    }

    private struct Three : ICount
    {
        public static int Value => 3;
    }

    private struct Four : ICount
    {
        public static int Value => 4;
    }

    private struct Six : ICount
    {
        public static int Value => 6;
    }
}
