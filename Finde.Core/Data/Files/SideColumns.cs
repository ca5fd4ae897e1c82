using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>Columns of numbers that stand beside the state and are no part of it.</summary>
internal static partial class SideColumns
{
    /// <summary>A column of events has a value in less than this share of the rows.</summary>
    private const double MaxEventShare = 0.25;

    /// <summary>
    /// Those with a value only now and then, as a light gate's has. In the state, they would leave no two rows in a
    /// row.
    /// </summary>
    public static Column[] Events(Column[] columns)
    {
        static bool IsSparse(Column column)
        {
            int filled = 0;
            int followed = 0;
            for (int row = 0; row < column.Values.Count; row++)
            {
                bool hasValue = !double.IsNaN(column.Values[row]);
                filled += hasValue ? 1 : 0;
                followed += hasValue && row > 0 && !double.IsNaN(column.Values[row - 1]) ? 1 : 0;
            }

            return filled < MaxEventShare * column.Values.Count && 2 * followed < filled;
        }

        Column[] sparse = Array.FindAll(columns, IsSparse);
        return sparse.Length < columns.Length ? sparse : [];
    }

    /// <summary>A tracker's confidence in a point, beside that point's x.</summary>
    public static Column[] Confidences(Column[] columns)
    {
        bool HasPoints() => columns.Any(column => Coordinate().IsMatch(column.Key));
        return Array.FindAll(columns, column =>
            Confidence().IsMatch(column.Key) && HasPoints() && column.Values.All(value => value is not (< 0 or > 1.5))
        );
    }

    [GeneratedRegex(@"(^|[ ._-])(likelihood|confidence|conf|score|visibility)([._]?[0-9]+)?$")]
    private static partial Regex Confidence();

    [GeneratedRegex(@"(^|[ ._-])x([._]?[0-9]+)?$")]
    private static partial Regex Coordinate();
}
