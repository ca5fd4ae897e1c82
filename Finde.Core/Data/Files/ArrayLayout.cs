using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Decides what the axes of NumPy arrays mean, and how the arrays of one .npz belong together.</summary>
internal static partial class ArrayLayout
{
    /// <summary>
    /// An axis this many times as long as another is the time, and an array this many times as long as a square one is
    /// the data.
    /// </summary>
    private const int TimeAxisRatio = 4;
    private const int DataToParameterRatio = 10;

    /// <summary>The axis that is this many times smoother is the time.</summary>
    private const double SmoothnessRatio = 2;

    /// <summary>Smoothness is measured on this many values, a prime stride apart so that they follow no axis.</summary>
    private const int RoughnessSample = 100_000;
    private const long RoughnessStride = 7919;

    public static List<RawTable> ToTables(string origin, List<NpyArray> arrays, ReadOptions options)
    {
        NpyArray? time = arrays.Count > 1 ? arrays.Find(array => IsTime(array, options.Time)) : null;
        NpyArray[] data = FindTrajectories(arrays, time);
        if (data.Length == 0)
        {
            return arrays.Find(array => array.Unread is not null)?.Unread is { } refusal ? throw refusal : [];
        }

        View[] views =
        [
            .. data.Select(array => Orient(origin, array, time?.Shape[0], data.Length > 1, options.TimeAxis)),
        ];
        List<RawTable> tables = AreSeries(views)
            ? [.. views.Select(view => Join(origin, [view], time))]
            : [Join(origin, views, time)];

        double? dt = arrays.Find(array => array is { Name: "dt", Values: [> 0] })?.Values[0];
        tables.ForEach(table => table.Dt = dt);
        foreach (NpyArray array in arrays.Except(data).Where(array => array != time && array.Name != "dt"))
        {
            tables[0].Warnings.Add($"The array {array.Name.Quoted()} is no trajectory, and was left out.");
        }

        return tables;
    }

    /// <summary>A capital T is a temperature, unless the user names it.</summary>
    private static bool IsTime(NpyArray array, string? named) =>
        array.Shape.Length == 1
        && (named is null ? array.Name != "T" && TimeColumn.IsName(array.Name) : array.Name == named);

    /// <summary>Scalars, short lists and small matrices beside the trajectories are parameters.</summary>
    private static NpyArray[] FindTrajectories(List<NpyArray> arrays, NpyArray? time)
    {
        NpyArray[] candidates =
        [
            .. arrays.Where(array => array != time && array.Values.Length > 1 && array.Shape.Length > 0),
        ];
        int longest = candidates.SelectMany(array => array.Shape).DefaultIfEmpty().Max();

        bool RunsInTime(NpyArray array) =>
            time is not null
                ? array.Shape.Contains(time.Shape[0])
                : array.Shape.Length > 1 || array.Shape[0] == longest;

        NpyArray[] timed = [.. candidates.Where(RunsInTime)];
        return [.. timed.Where(array => !IsParameterMatrix(array, timed))];
    }

    /// <summary>Whether the arrays are series of one state, rather than its columns.</summary>
    private static bool AreSeries(View[] views)
    {
        bool haveOneState = views.All(view => view.Array.Shape.Length > 1 && view.Columns == views[0].Columns);
        bool differInLength = views.Any(view => view.Steps != views[0].Steps || view.Series != views[0].Series);
        return views.Length > 1
            && haveOneState
            && (differInLength || views.All(view => SeriesName().IsMatch(view.Array.Name)));
    }

    /// <summary>Small and square, beside a much longer array.</summary>
    private static bool IsParameterMatrix(NpyArray array, NpyArray[] all) =>
        array.Shape is [var rows, var columns]
        && rows == columns
        && rows < DataSplit.MinRows
        && Array.Exists(all, other => other.Shape.Max() >= DataToParameterRatio * rows);

    private static View Orient(string origin, NpyArray array, int? timeLength, bool hasSiblings, int? timeAxis)
    {
        int[] shape = array.Shape;
        if (shape.Length > 3)
        {
            throw new InputException(
                Invariant($"{origin}: an array has {shape.Length} axes, and at most three can be read: ")
                    + "series, time and state."
            );
        }

        if (shape.Length == 1)
        {
            return new(array, Series: 1, Steps: shape[0], Columns: 1, SeriesStride: 0, StepStride: 1, ColumnStride: 0);
        }

        int[] strides = array.Strides();
        int time = timeAxis - 1 ?? FindTimeAxis(origin, array, timeLength);
        int other = 1 - time;
        if (shape.Length == 3)
        {
            return new(array, shape[other], shape[time], shape[2], strides[other], strides[time], strides[2]);
        }

        // Arrays such as q and v, each [series, time], are one column apiece.
        bool isColumn = hasSiblings && time == 1 && !SeriesName().IsMatch(array.Name);
        return isColumn
            ? new(array, shape[0], shape[1], 1, strides[0], strides[1], 0)
            : new(array, 1, shape[time], shape[other], 0, strides[time], strides[other]);
    }

    /// <summary>
    /// The axis as long as the array of times, or the one that is far longer in a table, or else the one along which
    /// the values are clearly smoother.
    /// </summary>
    private static int FindTimeAxis(string origin, NpyArray array, int? timeLength)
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
    private static double Roughness(NpyArray array, int axis)
    {
        double[] values = array.Values;
        int stride = array.Strides()[axis];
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

    /// <summary>The arrays side by side, with the series one below another.</summary>
    private static RawTable Join(string origin, View[] views, NpyArray? time)
    {
        int series = views[0].Series;
        int steps = views[0].Steps;
        var table = new RawTable(origin, Invariant($"NumPy, {series} series × {steps} times"), []);
        if (
            views.Any(view => view.Series != series || view.Steps != steps)
            || (time is not null && time.Shape[0] != steps)
        )
        {
            IEnumerable<NpyArray> arrays = views.Select(view => view.Array).Append(time).OfType<NpyArray>();
            IEnumerable<string> shapes = arrays.Select(array =>
                $"{array.Name.Quoted()} is ({string.Join(", ", array.Shape)})"
            );
            throw table.Error($"its arrays do not fit together: {string.Join(", ", shapes)}.");
        }

        if (views.Sum(view => (long)view.Columns) > ReadLimits.MaxColumns)
        {
            string cause = Invariant($"it has more than the limit of {ReadLimits.MaxColumns} columns.");
            throw table.Error($"{cause} If time is the other axis, give --time-axis.").NamingFlags();
        }

        bool isOneTable = views is [{ Array.Shape.Length: > 1 }];
        foreach (View view in views)
        {
            table.Columns.AddRange(Enumerable.Range(0, view.Columns).Select(i => view.ToColumn(i, named: !isOneTable)));
        }

        if (time is not null)
        {
            table.Columns.Add(new View(time, series, steps, 1, 0, 1, 0).ToColumn(0, named: true));
        }

        table.SeriesStarts.UnionWith(Enumerable.Range(1, series - 1).Select(index => index * steps));
        return table;
    }

    [GeneratedRegex(
        @"^(arr|run|series|traj|trajectory|trial|orbit|episode|sim|data)?[_ -]?\d+$|(^|_)(train|test|val|valid|validation)($|[_\d])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SeriesName();

    /// <summary>An array as series × time × state.</summary>
    private sealed record View(
        NpyArray Array,
        int Series,
        int Steps,
        int Columns,
        int SeriesStride,
        int StepStride,
        int ColumnStride
    )
    {
        public Column ToColumn(int index, bool named)
        {
            string name = Columns == 1 ? Array.Name : Invariant($"{Array.Name}{index + 1}");
            var column = new Column(ColumnKind.Number, named ? name.Printable() : null);
            column.Values.EnsureCapacity(Series * Steps);
            for (int row = 0; row < Series * Steps; row++)
            {
                column.Values.Add(
                    Array.Values[row / Steps * SeriesStride + row % Steps * StepStride + index * ColumnStride]
                );
            }

            return column;
        }
    }
}
