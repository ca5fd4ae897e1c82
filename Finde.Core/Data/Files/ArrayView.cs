using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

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

    public Column ToColumn(int index, bool named)
    {
        string name = Columns == 1 ? Array.Name : Invariant($"{Array.Name}{index + 1}");
        var column = new Column(ColumnKind.Number, named ? name.Printable() : null);

        for (int row = 0; row < Series * Steps; row++)
        {
            column.Values.Add(
                Array.Values[row / Steps * SeriesStride + row % Steps * StepStride + index * ColumnStride]
            );
        }

        return column;
    }

    /// <summary>MATLAB stacks tables along the third axis, unless that is the time.</summary>
    public static NumericArray PagesAsSeries(NumericArray array, int? timeLength)
    {
        if (array.Shape.Length != 3)
        {
            return array;
        }

        int time = array.Shape.IndexOf(timeLength ?? array.Shape.Max());
        return time switch
        {
            1 => array.WithAxes(2, 1, 0),
            2 => array.WithAxes(1, 2, 0),
            _ => array.WithAxes(2, 0, 1),
        };
    }

    /// <param name="mayBeColumn">Whether a table of series × time may be one column of the state.</param>
    public static ArrayView Of(string origin, NumericArray array, int? timeLength, bool mayBeColumn, int? timeAxis)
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
        int time = timeAxis - 1 ?? FindTimeAxis(origin, array, timeLength);
        int other = 1 - time;
        if (shape.Length == 3)
        {
            return new(array, shape[other], shape[time], shape[2], strides[other], strides[time], strides[2]);
        }

        // Arrays such as q and v, each [series, time], are one column apiece.
        bool isColumn = mayBeColumn && time == 1;
        return isColumn
            ? new(array, shape[0], shape[1], 1, strides[0], strides[1], 0)
            : new(array, 1, shape[time], shape[other], 0, strides[time], strides[other]);
    }

    /// <summary>
    /// The axis as long as the array of times, or the one that is far longer in a table, or else the one along which
    /// the values are clearly smoother.
    /// </summary>
    private static int FindTimeAxis(string origin, NumericArray array, int? timeLength)
    {
        int[] shape = array.Shape;
        if (shape[0] != shape[1] && (timeLength == shape[0] || timeLength == shape[1]))
        {
            return timeLength == shape[0] ? 0 : 1;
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
