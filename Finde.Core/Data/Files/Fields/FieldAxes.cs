using Finde.Core.Data.Files.Arrays;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Fields;

/// <summary>Which axes of an array are the time and the space of a field.</summary>
/// <param name="Coordinates">For each axis of space, which of the coordinates it has. Empty if there are none.</param>
internal sealed record FieldAxes(int Time, int[] Space, int[] Coordinates)
{
    /// <param name="coordinates">The file's arrays of coordinates, x first.</param>
    /// <returns>Null if nothing shows that the array is a field.</returns>
    public static FieldAxes? Find(
        string origin,
        NumericArray array,
        NumericArray[] coordinates,
        NumericArray? times,
        ReadOptions options
    )
    {
        int[] shape = array.Shape;
        int[] all = array.Axes;
        int[][] labelled = [.. coordinates.Select(array.AxesAlong)];
        Lazy<GridLines>[] lines = [.. all.Select(axis => new Lazy<GridLines>(() => new(array, axis)))];
        bool isAsked = options.Grid is not null;
        int least = isAsked || coordinates.Length > 0 ? FieldShape.MinPoints : FieldShape.MinGuessedPoints;

        // An axis longer than any grid is not measured, which would take longer than reading it.
        bool IsLong(int axis) => shape[axis] > ReadLimits.MaxFieldPoints;
        bool IsSmooth(int axis) =>
            shape[axis] >= least && !array.CountsRuns(axis) && (IsLong(axis) || lines[axis].Value.AreSmooth);
        bool IsLabelled(int axis) => labelled.Any(axes => axes.Contains(axis));
        bool IsRing(int axis) => IsSmooth(axis) && !IsLong(axis) && lines[axis].Value.ArePeriodic;

        if (
            times is null
            && options.TimeAxis is null
            && shape.Length == 2
            && labelled.Count(axes => axes.Length > 0) > 1
            && all.All(IsLabelled)
        )
        {
            throw new InputException(
                $"{origin}: {array.Name.Quoted()} has coordinates along both axes, so it is a field at one time."
            );
        }

        // An axis as long as some coordinates is the time only if no other can be.
        int[] mayBeTime = (options.TimeAxis ?? (options.Transpose ? 2 : null)) is { } given
            ? [given - 1]
            : Prefer(array.TimeAxes(times), axis => !IsLabelled(axis));
        mayBeTime = Prefer(Prefer(mayBeTime, IsSmooth), axis => !IsRing(axis));
        if (mayBeTime.Length > 1 && shape.Length == 2)
        {
            return isAsked || labelled.Any(axes => axes.Length > 0) ? throw EitherAxis(origin, shape) : null;
        }

        int time = mayBeTime[0];
        List<int> space = [];
        List<int> matched = [];
        for (int index = 0; index < coordinates.Length; index++)
        {
            int[] fitting = [.. labelled[index].Except([time, .. space])];
            space.AddRange(Prefer(fitting, IsSmooth).Take(1));
            matched.AddRange(fitting.Length > 0 ? [index] : []);
        }

        if (space.Count > 0)
        {
            return space.Count <= FieldGrid.AxisNames.Length ? new(time, [.. space], [.. matched]) : null;
        }

        // Runs come before the time, and may well be ordered by a parameter.
        int[] smooth = [.. all.Where(axis => axis != time && IsSmooth(axis))];
        smooth = Prefer(smooth, axis => axis > time);
        bool isField = smooth switch
        {
            [var only] => isAsked || IsRing(only) || (times is not null && shape[only] > ReadLimits.MaxColumns),
            [_, _] => true,
            _ => false,
        };
        return isField ? new(time, smooth, []) : null;
    }

    /// <summary>Those that meet the condition, or all of them if none does.</summary>
    private static int[] Prefer(int[] axes, Predicate<int> condition) =>
        axes.Length > 1 && Array.FindAll(axes, condition) is { Length: > 0 } some ? some : axes;

    private static InputException EitherAxis(string origin, int[] shape) =>
        new InputException(
            $"{origin}: in a field of shape ({string.Join(", ", shape)}), either axis could be time. Give --time-axis 1 or --time-axis 2."
        ).NamingFlags();
}
