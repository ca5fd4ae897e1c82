using Finde.Core.Data.Files.Arrays;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Fields;

/// <summary>Decides whether some measurements are a field, and whether its grid has ends.</summary>
internal static class GridFinder
{
    /// <summary>Enough rows to judge the neighbours by, spread over the data.</summary>
    private const int SampleRows = 100;

    /// <param name="fromArrays">Null where the file's arrays show no grid, or it has none.</param>
    /// <returns>The measurements with their grid, or as they are if they have none.</returns>
    public static Measurements Apply(Measurements data, FieldShape? fromArrays, GridKind? asked)
    {
        if (asked == GridKind.None || Layout(data, fromArrays, asked) is not { } layout)
        {
            return data;
        }

        FieldShape shape = layout.Shape;
        NumericArray sample = Sample(data, layout);
        GridLines[] lines = [.. shape.Points.Select((_, axis) => new GridLines(sample, 2 + axis))];
        if (asked is null && fromArrays is null && !lines[0].AreSmooth)
        {
            return data;
        }

        if (shape.Spacings.Any(spacing => spacing is double.NaN))
        {
            const string Uneven = "points are not evenly spaced, so it cannot be read as a field.";
            return asked is null
                ? data.WithWarnings([$"The state looks like a row of neighbours, but its {Uneven}"])
                : throw new InputException($"{data.Name}: its {Uneven} Interpolate it onto a uniform grid.");
        }

        bool[] isPeriodic = [.. lines.Select(line => asked is null ? line.ArePeriodic : asked == GridKind.Periodic)];
        GridAxis Axis(GridLines line, int axis)
        {
            int repeated = isPeriodic[axis] && line.RepeatFirstPoint ? 1 : 0;
            return new(shape.Points[axis] - repeated, shape.Spacings[axis] ?? 1, isPeriodic[axis]);
        }

        var grid = new FieldGrid(shape.Components, [.. lines.Select(Axis)]);
        Measurements field = data.OnGrid(grid, [.. layout.Order.Where((_, at) => IsKept(at, shape, grid))]);
        return field.WithWarnings(Warnings(shape, grid, lines));
    }

    private static FieldColumns? Layout(Measurements data, FieldShape? fromArrays, GridKind? asked)
    {
        int count = data.Columns.Count;
        if (fromArrays is not null)
        {
            string[] rates = data.Origin.Options.Velocities
                ? [.. fromArrays.Components.Select(name => name + "_dot")]
                : [];
            FieldShape shape = fromArrays with { Components = [.. fromArrays.Components, .. rates] };
            return shape.Columns == count ? FieldColumns.All(count) with { Shape = shape } : null;
        }

        FieldColumns? named = FieldColumns.Find(data.Columns);
        if (asked is null)
        {
            return named?.Shape.Points[0] >= FieldShape.MinGuessedPoints && !FieldColumns.AreOfBodies(data.Columns)
                ? named
                : null;
        }

        return count >= FieldShape.MinPoints
            ? named ?? FieldColumns.All(count)
            : throw new InputException(
                Invariant(
                    $"{data.Name}: --grid needs {FieldShape.MinPoints} points or more, and the state has {count} columns."
                )
            ).NamingFlags();
    }

    /// <summary>As rows × components × points along each axis.</summary>
    private static NumericArray Sample(Measurements data, FieldColumns layout)
    {
        int every = data.Trajectories.Rows / SampleRows + 1;
        var rows = data
            .Trajectories.Series.SelectMany(series =>
                Enumerable.Range(0, series.Steps + 1).Select(step => (series, step))
            )
            .Where((_, row) => row % every == 0);
        double[] values = [.. rows.SelectMany(row => layout.Order.Select(column => row.series[row.step][column]))];
        int[] shape = [values.Length / layout.Order.Length, layout.Shape.Components.Length, .. layout.Shape.Points];
        return NumericArray.Of("", shape, isColumnMajor: false, values);
    }

    /// <summary>Whether a place in the file's layout lies on the grid, and does not repeat its first point.</summary>
    private static bool IsKept(int at, FieldShape shape, FieldGrid grid)
    {
        int last = at % shape.Points[^1];
        int first = at / shape.Points[^1] % shape.Points[0];
        return last < grid.Axes[^1].Points && (shape.Points.Length == 1 || first < grid.Axes[0].Points);
    }

    private static IEnumerable<string> Warnings(FieldShape shape, FieldGrid grid, GridLines[] lines)
    {
        foreach ((int index, GridAxis axis) in grid.Axes.Index())
        {
            char name = FieldGrid.AxisNames[index];
            if (axis.Points < shape.Points[index])
            {
                yield return $"The last point along {name} repeats the first, and was left out.";
            }

            if (axis.IsPeriodic && lines[index] is { AreSmooth: true, ArePeriodic: false })
            {
                yield return $"The grid was read as periodic, but the field does not join smoothly at the ends of {name}.";
            }
        }

        if (shape.Spacings.Contains(null))
        {
            yield return "The state was read as a field. No coordinates are given, so its points were taken to be 1 apart. "
                + "If the columns are separate quantities, give --grid none.";
        }
    }
}
