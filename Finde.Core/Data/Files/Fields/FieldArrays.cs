using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Arrays;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Fields;

/// <summary>The arrays of a field, each as series × time × points.</summary>
/// <param name="Used">The file's arrays that they come from, with the coordinates.</param>
internal sealed partial record FieldArrays(NumericArray[] Components, FieldShape Shape, NumericArray[] Used)
{
    /// <summary>A short axis after the time holds a field's components, and a longer one its series.</summary>
    private const int MaxComponentsOnAnAxis = 4;

    /// <summary>What a user should know of how the axes were read.</summary>
    public string? Doubt { get; init; }

    /// <param name="arrays">All of one group but the times.</param>
    /// <returns>Null if the arrays show no grid. Their columns may still turn out to be a row of neighbours.</returns>
    public static FieldArrays? Find(string origin, List<NumericArray> arrays, NumericArray? time, ReadOptions options)
    {
        NumericArray? largest = arrays
            .Select(array => array.Squeezed())
            .Where(array => array is { Shape.Length: > 1, IsCompanion: false } && array.TimeAxes(time).Length > 0)
            .MaxBy(array => array.Values.Length);
        if (largest is null || options is { Grid: GridKind.None } or { By: not null } or { State: not null })
        {
            return null;
        }

        NumericArray[] coordinates =
        [
            .. arrays.Where(IsCoordinate).OrderBy(array => array.Leaf.ToLowerInvariant().StartsWith('y')),
        ];
        if (
            FieldAxes.Find(origin, largest, [.. coordinates.Select(array => array.Squeezed())], time, options)
            is not { } axes
        )
        {
            return null;
        }

        int[] rest = [.. largest.Axes.Except([axes.Time, .. axes.Space])];
        int[] ofComponents =
        [
            .. rest.Where(axis =>
                    axis > axes.Time && largest.Shape[axis] <= MaxComponentsOnAnAxis && !largest.CountsRuns(axis)
                )
                .TakeLast(1),
        ];
        int[] ofSeries = [.. rest.Except(ofComponents)];
        int[] points = [.. axes.Space.Select(axis => largest.Shape[axis])];
        if (points.Aggregate(1L, (product, count) => product * count) > ReadLimits.MaxFieldPoints)
        {
            throw new InputException(
                Invariant($"{origin}: its grid has more than the limit of {ReadLimits.MaxFieldPoints:N0} points.")
            );
        }

        if (ofSeries.Length > 1)
        {
            return null;
        }

        // Arrays along the same named dimensions may have them in another order.
        NumericArray Aligned(NumericArray array) =>
            largest.Dimensions.Intersect(array.Dimensions).Count(name => name is not "") == array.Shape.Length
                ? array.WithAxes([.. array.Axes.OrderBy(axis => largest.Dimensions.IndexOf(array.Dimensions[axis]))])
                : array.Squeezed();

        NumericArray[] used =
        [
            .. arrays.Where(array => !array.IsCompanion && Aligned(array).Shape.SequenceEqual(largest.Shape)),
        ];
        NumericArray[] components =
        [
            .. used.SelectMany(array => Aligned(array).RealParts())
                .SelectMany(array => Flatten(array, ofSeries, axes, ofComponents)),
        ];
        coordinates = [.. axes.Coordinates.Select(index => coordinates[index])];
        double?[] spacings =
        [
            .. points.Select(
                (_, axis) => axis < coordinates.Length ? FieldShape.SpacingOf(coordinates[axis].Values) : (double?)null
            ),
        ];
        var shape = new FieldShape(
            [.. components.Select(array => FieldShape.ComponentName(array.Leaf))],
            points,
            spacings
        );
        return new(components, shape, [.. used, .. coordinates])
        {
            Doubt = ofComponents is [var axis]
                ? Invariant(
                    $"Axis {axis + 1} of {largest.Name.Quoted()} was read as the components of one field. If it counts runs, put it first."
                )
                : null,
        };
    }

    public static bool IsCoordinateName(string name) => CoordinateName().IsMatch(name);

    public static bool IsCoordinate(NumericArray array) =>
        array.Squeezed().Shape is [>= FieldShape.MinPoints] && IsCoordinateName(array.Leaf) && array.Rises;

    /// <summary>One array for each of its components.</summary>
    private static IEnumerable<NumericArray> Flatten(
        NumericArray array,
        int[] ofSeries,
        FieldAxes axes,
        int[] ofComponents
    )
    {
        int[] Offsets(IEnumerable<int> along) =>
            along.Aggregate(new int[1], (offsets, axis) =>
                [
                    .. offsets.SelectMany(offset =>
                        Enumerable.Range(0, array.Shape[axis]).Select(i => offset + i * array.Strides[axis])
                    ),
                ]
            );

        int[] rows = Offsets([.. ofSeries, axes.Time]);
        int[] points = Offsets(axes.Space);
        int steps = array.Shape[axes.Time];
        foreach ((int index, int component) in Offsets(ofComponents).Index())
        {
            var values = new double[rows.Length * points.Length];
            for (int at = 0; at < values.Length; at++)
            {
                values[at] = array.Values[component + rows[at / points.Length] + points[at % points.Length]];
            }

            string name =
                ofComponents.Length == 0
                    ? array.Leaf
                    : $"{(array.Leaf is "" ? "u" : array.Leaf)}_{(char)('a' + index)}";
            yield return NumericArray.Of(
                name,
                [rows.Length / steps, steps, points.Length],
                isColumnMajor: false,
                values
            );
        }
    }

    [GeneratedRegex(
        @"^((x|y|z|xx|yy)[-_ ]?(s|grid|coords?|coordinates?|values|span|axis|points)?|grid|space)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CoordinateName();
}
