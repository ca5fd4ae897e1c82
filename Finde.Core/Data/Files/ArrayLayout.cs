using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Decides what the axes of NumPy arrays mean, and how the arrays of one .npz belong together.</summary>
internal static partial class ArrayLayout
{
    public static List<RawTable> ToTables(string origin, List<NpyArray> arrays, ReadOptions options)
    {
        NpyArray? time =
            arrays.Count > 1
                ? arrays.Find(array =>
                    array.Shape.Length == 1
                    && (
                        array.Name == options.Time
                        || (options.Time is null && array.Name != "T" && TimeColumn.IsName(array.Name))
                    )
                )
                : null;
        double? dt = arrays.Find(array => array is { Name: "dt", Values: [> 0] })?.Values[0];

        // Scalars and short lists beside the trajectories are parameters.
        NpyArray[] data =
        [
            .. arrays.Where(array => array != time && array.Values.Length > 1 && array.Shape.Length > 0),
        ];
        data =
        [
            .. data.Where(array =>
                time is not null
                    ? array.Shape.Contains(time.Shape[0])
                    : array.Shape.Length > 1 || array.Shape[0] == data.Max(other => other.Shape.Max())
            ),
        ];
        data = [.. data.Where(array => !IsParameterMatrix(array, data))];
        if (data.Length == 0)
        {
            return arrays.Find(array => array.Unread is not null)?.Unread is { } refusal ? throw refusal : [];
        }

        View[] views =
        [
            .. data.Select(array => Orient(origin, array, time?.Shape[0], data.Length > 1, options.TimeAxis)),
        ];
        bool areSeries =
            views.Length > 1
            && views.All(view => view.Array.Shape.Length > 1 && view.Columns == views[0].Columns)
            && (
                views.Any(view => view.Steps != views[0].Steps || view.Series != views[0].Series)
                || data.All(array => SeriesName().IsMatch(array.Name))
            );
        List<RawTable> tables = areSeries
            ? [.. views.Select(view => Join(origin, [view], time))]
            : [Join(origin, views, time)];
        tables.ForEach(table => table.Dt = dt);
        tables[0]
            .Warnings.AddRange(
                arrays
                    .Except(data)
                    .Where(array => array != time && array.Name != "dt")
                    .Select(array => $"The array {array.Name.Quoted()} is no trajectory, and was left out.")
            );
        return tables;
    }

    /// <summary>Small and square, beside a much longer array.</summary>
    private static bool IsParameterMatrix(NpyArray array, NpyArray[] all) =>
        array.Shape is [var rows, var columns]
        && rows == columns
        && rows < HoldOut.MinRows
        && Array.Exists(all, other => other.Shape.Max() >= 10 * rows);

    private static View Orient(string origin, NpyArray array, int? timeLength, bool hasSiblings, int? timeAxis)
    {
        int[] shape = array.Shape;
        int[] strides = array.Strides();
        if (shape.Length is 1 or > 3)
        {
            return shape.Length == 1
                ? new(array, 1, shape[0], 1, 0, 1, 0)
                : throw new InputException(
                    Invariant(
                        $"{origin}: an array has {shape.Length} axes, and at most three can be read: series, time and state."
                    )
                );
        }

        int t =
            timeAxis - 1
            ?? (
                shape[0] != shape[1] && (timeLength == shape[0] || timeLength == shape[1])
                    ? Array.IndexOf(shape, timeLength!.Value)
                    : FindTimeAxis(origin, array)
            );
        int other = 1 - t;
        return shape.Length == 3 ? new(array, shape[other], shape[t], shape[2], strides[other], strides[t], strides[2])
            // Arrays such as q and v, each [series, time], are one column apiece.
            : hasSiblings && t == 1 && !SeriesName().IsMatch(array.Name)
                ? new(array, shape[0], shape[1], 1, strides[0], strides[1], 0)
            : new(array, 1, shape[t], shape[other], 0, strides[t], strides[other]);
    }

    /// <summary>The axis that is far longer in a table, or else the one along which the values are clearly smoother.</summary>
    private static int FindTimeAxis(string origin, NpyArray array)
    {
        int[] shape = array.Shape;
        int[] strides = array.Strides();
        if (Math.Min(shape[0], shape[1]) < 3 || (shape.Length == 2 && shape.Max() >= 4 * shape.Min()))
        {
            return shape[0] >= shape[1] ? 0 : 1;
        }

        double Roughness(int axis) =>
            Enumerable
                .Range(0, Math.Min(array.Values.Length, 100_000))
                .Select(i => (int)(i * 7919L % array.Values.Length))
                .Where(at => at / strides[axis] % shape[axis] is var index && index > 0 && index < shape[axis] - 1)
                .Select(at =>
                    Math.Abs(array.Values[at - strides[axis]] - 2 * array.Values[at] + array.Values[at + strides[axis]])
                )
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Average();
        double first = Roughness(0);
        double second = Roughness(1);
        return first * 2 < second ? 0
            : second * 2 < first ? 1
            : throw new InputException(
                $"{origin}: in an array of shape ({string.Join(", ", shape)}), either of the first two axes could be time. Give --time-axis 1 or --time-axis 2."
            );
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
            throw table.Error(
                $"its arrays do not fit together: {string.Join(", ", views.Select(view => view.Array).Append(time).OfType<NpyArray>().Select(array => $"{array.Name.Quoted()} is ({string.Join(", ", array.Shape)})"))}."
            );
        }

        if (views.Sum(view => (long)view.Columns) > ReadLimits.MaxColumns)
        {
            throw table.Error(
                Invariant(
                    $"it has more than the limit of {ReadLimits.MaxColumns} columns. If time is the other axis, give --time-axis."
                )
            );
        }

        foreach (View view in views.Concat(time is null ? [] : [new View(time, series, steps, 1, 0, 1, 0)]))
        {
            for (int i = 0; i < view.Columns; i++)
            {
                string? name =
                    view.Array != time && views.Length == 1 && view.Array.Shape.Length > 1 ? null
                    : view.Columns == 1 ? view.Array.Name
                    : Invariant($"{view.Array.Name}{i + 1}");
                var column = new Column(ColumnKind.Number, name?.Printable());
                column.Values.AddRange(
                    Enumerable
                        .Range(0, series * steps)
                        .Select(row =>
                            view.Array.Values[
                                row / steps * view.SeriesStride + row % steps * view.StepStride + i * view.ColumnStride
                            ]
                        )
                );
                table.Columns.Add(column);
            }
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
    );
}
