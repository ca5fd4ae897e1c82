using Finde.Core.Numerics;

namespace Finde.Core.Data;

/// <summary>
/// What shows that half of a state's elements are the rates of the other half, in whatever order they stand.
/// </summary>
/// <param name="Order">As <see cref="PhaseSpace"/> takes it.</param>
/// <param name="IsExact">Nothing but noise or the sampling separates dq/dt from v, so a model may take them as
/// equal.</param>
internal sealed record Kinematics(string? Order, bool IsExact)
{
    /// <summary>
    /// A velocity's integral may miss its position's change by this share. The trapezoid rule alone misses by 8% at six
    /// samples a period, and another column misses by about all of it.
    /// </summary>
    private const double MaxMismatch = 0.15;

    /// <summary>A residual below this share of the change is the rounding of a file's digits.</summary>
    private const double Rounding = 1e-6;

    /// <summary>
    /// Where only the sampling errs, the cubic rule leaves less than this share of what it adds to the trapezoid rule.
    /// </summary>
    private const double Converging = 0.5;

    private const int MaxWindows = 2000;

    /// <summary>Beyond this, comparing every two columns takes seconds.</summary>
    private const int MaxDimension = 200;

    /// <summary>In steps. Noise hides the change over a short window, and a long one may span whole periods.</summary>
    private static readonly int[] WindowLengths = [1, 4, 16, 64];

    /// <summary>Null if the elements do not pair up.</summary>
    public static Kinematics? Detect(Trajectories data)
    {
        int n = data.Dimension;
        if (n % 2 == 1 || n > MaxDimension || Pair(Mismatches(data)) is not { } pairs)
        {
            return null;
        }

        int[] order = [.. pairs.Select(pair => pair.Position), .. pairs.Select(pair => pair.Velocity)];
        bool isExact = pairs.All(pair => HoldsExactly(data, pair.Position, pair.Velocity));
        return new(order.SequenceEqual(Enumerable.Range(0, n)) ? null : string.Join(',', order), isExact);
    }

    /// <summary>The usual order if it fits, and otherwise the closest pairs first.</summary>
    private static (int Position, int Velocity)[]? Pair(double[,] mismatch)
    {
        int n = mismatch.GetLength(0);
        (int Position, int Velocity)[] usual = [.. Enumerable.Range(0, n / 2).Select(i => (i, n / 2 + i))];
        if (usual.All(pair => mismatch[pair.Position, pair.Velocity] <= MaxMismatch))
        {
            return usual;
        }

        HashSet<int> used = [];
        List<(int, int)> pairs = [];
        var candidates =
            from position in Enumerable.Range(0, n)
            from velocity in Enumerable.Range(0, n)
            where position != velocity && mismatch[position, velocity] <= MaxMismatch
            orderby mismatch[position, velocity]
            select (position, velocity);
        foreach (
            (int position, int velocity) in candidates.Where(pair =>
                !used.Contains(pair.position) && !used.Contains(pair.velocity)
            )
        )
        {
            used.UnionWith([position, velocity]);
            pairs.Add((position, velocity));
        }

        return used.Count == n ? [.. pairs.Order()] : null;
    }

    /// <summary>For each two elements, ‖Δq − ∫v‖ / ‖Δq‖ over the windows of the length that suits them best.</summary>
    private static double[,] Mismatches(Trajectories data)
    {
        int n = data.Dimension;
        var least = new double[n, n];
        foreach ((int pass, int length) in WindowLengths.Index())
        {
            var misses = new double[n, n];
            var changes = new double[n];
            var integrals = new double[n];
            int windows = 0;
            foreach ((Series series, int first) in Windows(data, length))
            {
                windows++;
                Array.Clear(integrals);
                for (int step = first; step < first + length; step++)
                {
                    Spans.AddScaled(series[step], series.Intervals[step] / 2, integrals);
                    Spans.AddScaled(series[step + 1], series.Intervals[step] / 2, integrals);
                }

                for (int i = 0; i < n; i++)
                {
                    double change = series[first + length][i] - series[first][i];
                    changes[i] += change * change;
                    for (int j = 0; j < n; j++)
                    {
                        misses[i, j] += (change - integrals[j]) * (change - integrals[j]);
                    }
                }
            }

            for (int at = 0; at < n * n && (windows > 0 || pass == 0); at++)
            {
                (int i, int j) = Math.DivRem(at, n);
                double mismatch = Math.Sqrt(misses[i, j] / (changes[i] + double.Epsilon));
                least[i, j] = pass == 0 ? mismatch : Math.Min(least[i, j], mismatch);
            }
        }

        return least;
    }

    /// <summary>
    /// Noise in a position makes neighbouring residuals oppose each other. A missing term makes them agree.
    /// </summary>
    private static bool HoldsExactly(Trajectories data, int position, int velocity)
    {
        double changes = 0;
        double residuals = 0;
        double corrections = 0;
        double agreement = 0;
        foreach ((Series series, int first) in Windows(data, length: 4))
        {
            double Change(int step) => series[step + 1][position] - series[step][position];
            double cubic = CubicIntegral(series, first + 1, velocity);
            double trapezoid =
                (series[first + 1][velocity] + series[first + 2][velocity]) * series.Intervals[first + 1] / 2;
            double residual = Change(first + 1) - cubic;
            changes += Math.Pow(Change(first + 1), 2);
            residuals += residual * residual;
            corrections += Math.Pow(cubic - trapezoid, 2);
            agreement += residual * (Change(first + 2) - CubicIntegral(series, first + 2, velocity));
        }

        return agreement < 0
            || residuals <= Math.Max(Converging * Converging * corrections, Rounding * Rounding * changes);
    }

    /// <summary>
    /// Over one step, of the cubic through the four samples around it. Gauss's two points integrate that exactly.
    /// </summary>
    private static double CubicIntegral(Series series, int step, int element)
    {
        double dt = series.Intervals[step];
        double[] times = [-series.Intervals[step - 1], 0, dt, dt + series.Intervals[step + 1]];
        double[] values = [.. Enumerable.Range(step - 1, 4).Select(row => series[row][element])];
        var cubic = MathNet.Numerics.Interpolation.NevillePolynomialInterpolation.InterpolateSorted(times, values);
        double offset = dt / Math.Sqrt(12);
        return dt / 2 * (cubic.Interpolate(dt / 2 - offset) + cubic.Interpolate(dt / 2 + offset));
    }

    /// <summary>Evenly spread over the data, each as a series and its first step.</summary>
    private static IEnumerable<(Series Series, int First)> Windows(Trajectories data, int length)
    {
        int stride = Math.Max(1, data.Pairs / MaxWindows);
        return from series in data.Series.Where((_, index) => index % (data.Series.Count / MaxWindows + 1) == 0)
            from window in Enumerable.Range(0, series.Steps < length ? 0 : (series.Steps - length) / stride + 1)
            select (series, window * stride);
    }
}
