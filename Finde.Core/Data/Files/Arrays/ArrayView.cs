using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Arrays;

/// <summary>An array as series × time × state.</summary>
internal sealed record ArrayView(
    NumericArray Array,
    int Series,
    int Steps,
    int Columns,
    int SeriesStride,
    int StepStride,
    int ColumnStride
)
{
    /// <summary>An axis this many times as long as another is the time.</summary>
    private const int TimeAxisRatio = 4;

    /// <summary>The axis that is this many times smoother is the time.</summary>
    private const double SmoothnessRatio = 2;

    /// <summary>Smoothness is measured on this many values, a prime stride apart so that they follow no axis.</summary>
    private const int RoughnessSample = 100_000;
    private const long RoughnessStride = 7919;

    /// <summary>How many columns of the state it makes: two for each complex one.</summary>
    public long Width => Array.Imaginary is null ? Columns : 2L * Columns;

    public IEnumerable<Column> ToColumns(bool named)
    {
        ColumnKind kind = Array.IsClock ? ColumnKind.DateTime : ColumnKind.Number;
        string stem = Array.Name is "" ? "u" : Array.Name.Printable();
        for (int index = 0; index < Columns; index++)
        {
            string name = Columns == 1 ? stem : Invariant($"{stem}{index + 1}");
            if (Array.Imaginary is { } imaginary)
            {
                yield return Column.Of(kind, name + "_re", Line(Array.Values, index));
                yield return Column.Of(kind, name + "_im", Line(imaginary, index));
            }
            else
            {
                yield return Column.Of(kind, named ? name : null, Line(Array.Values, index));
            }
        }
    }

    /// <summary>MATLAB stacks tables along the third axis, unless that is the time.</summary>
    public static NumericArray PagesAsSeries(NumericArray array, NumericArray? time)
    {
        if (array.Shape.Length != 3)
        {
            return array;
        }

        return array.Shape.IndexOf(time?.Values.Length ?? array.Shape.Max()) switch
        {
            1 => array.WithAxes(2, 1, 0),
            2 => array.WithAxes(1, 2, 0),
            _ => array.WithAxes(2, 0, 1),
        };
    }

    /// <param name="mayBeColumn">Whether a table of series × time may be one column of the state.</param>
    public static ArrayView Of(string origin, NumericArray array, NumericArray? times, bool mayBeColumn, int? timeAxis)
    {
        int[] shape = array.Shape;
        if (shape.Length > 3)
        {
            throw new InputException(
                Invariant($"{origin}: an array has {shape.Length} axes, and at most three can be read: ")
                    + "series, time and state, unless it is a field. --grid says that it is, and --array chooses others."
            ).NamingFlags();
        }

        if (shape.Length == 1)
        {
            return new(array, Series: 1, Steps: shape[0], Columns: 1, SeriesStride: 0, StepStride: 1, ColumnStride: 0);
        }

        int[] strides = array.Strides;
        int time = timeAxis - 1 ?? FindTimeAxis(origin, array, times);
        int[] others = [.. array.Axes.Where(axis => axis != time).OrderByDescending(array.CountsRuns)];
        int other = others[0];
        if (others is [_, var state])
        {
            return new(array, shape[other], shape[time], shape[state], strides[other], strides[time], strides[state]);
        }

        // Arrays such as q and v, each [series, time], are one column apiece.
        bool isColumn = array.CountsRuns(other) || (mayBeColumn && time == 1);
        return isColumn
            ? new(array, shape[other], shape[time], 1, strides[other], strides[time], 0)
            : new(array, 1, shape[time], shape[other], 0, strides[time], strides[other]);
    }

    private IEnumerable<double> Line(double[] values, int column)
    {
        for (int series = 0; series < Series; series++)
        {
            for (int step = 0; step < Steps; step++)
            {
                yield return values[series * SeriesStride + step * StepStride + column * ColumnStride];
            }
        }
    }

    /// <summary>
    /// The axis along the array of times, or the one that is far longer in a table, or else the one along which
    /// the values are clearly smoother.
    /// </summary>
    private static int FindTimeAxis(string origin, NumericArray array, NumericArray? times)
    {
        int[] shape = array.Shape;
        if (array.TimeAxes(times) is ([_] or [_, 2]) and [var fitting, ..])
        {
            return fitting;
        }

        bool tooShortToJudge = Math.Min(shape[0], shape[1]) < 3;
        if (tooShortToJudge || (shape.Length == 2 && shape.Max() >= TimeAxisRatio * shape.Min()))
        {
            return shape[0] >= shape[1] ? 0 : 1;
        }

        double first = Roughness(array, 0);
        double second = Roughness(array, 1);
        if (SmoothnessRatio * Math.Min(first, second) < Math.Max(first, second))
        {
            return first < second ? 0 : 1;
        }

        string cause =
            $"in an array of shape ({string.Join(", ", shape)}), either of the first two axes could be time.";
        throw new InputException($"{origin}: {cause} Give --time-axis 1 or --time-axis 2.").NamingFlags();
    }

    /// <summary>The mean size of the second differences along an axis.</summary>
    private static double Roughness(NumericArray array, int axis)
    {
        double[] values = array.Values;
        int stride = array.Strides[axis];
        List<double> sizes = [];
        for (int i = 0; i < Math.Min(values.Length, RoughnessSample); i++)
        {
            int at = (int)(i * RoughnessStride % values.Length);
            int index = at / stride % array.Shape[axis];
            if (index > 0 && index < array.Shape[axis] - 1)
            {
                sizes.Add(Math.Abs(values[at - stride] - 2 * values[at] + values[at + stride]));
            }
        }

        return sizes.Where(double.IsFinite).DefaultIfEmpty().Average();
    }
}
