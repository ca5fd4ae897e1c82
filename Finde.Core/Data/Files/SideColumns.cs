using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Columns that stand beside the state and are no part of it.</summary>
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
            bool IsFilled(int row) => !double.IsNaN(column.Values[row]);

            IEnumerable<int> filled = Enumerable.Range(0, column.Values.Count).Where(IsFilled);
            return filled.Count() < MaxEventShare * column.Values.Count
                && 2 * filled.Count(row => row > 0 && IsFilled(row - 1)) < filled.Count();
        }

        Column[] sparse = Array.FindAll(columns, IsSparse);
        return sparse.Length < columns.Length ? sparse : [];
    }

    /// <summary>The columns that are none of these. Each of the others gets a warning.</summary>
    public static Column[] LeaveOut(RawTable table, Column[] free, Column[] events, Column? series, Column? time)
    {
        bool hasPoints = free.Any(column => Coordinate().IsMatch(column.Key));
        bool IsConfidence(Column column) =>
            hasPoints && Confidence().IsMatch(column.Key) && column.Values.All(value => value is not (< 0 or > 1.5));

        Column[] texts = Array.FindAll(free, column => column.Kind == ColumnKind.Text);
        Column[] numbers = Array.FindAll(free, column => column.Kind == ColumnKind.Number);
        Column[] times = Array.FindAll(numbers, column => TimeColumn.IsCandidate(column, series));
        Column[] rowNumbers = Array.FindAll(numbers, column =>
            time is not null && column == table.Columns[0] && column.Stride() == 1
        );
        Column[] confidences = Array.FindAll(numbers, IsConfidence);
        Column[] unnamed = Array.FindAll(numbers, column => column.Name is null && table.UnalignedNames.Length > 0);

        const string Remedy = "--state can name it.";
        table.WarnOf(events, "has a value only now and then, and was left out.");
        table.WarnOf(confidences.Take(1), $"is a tracker's confidence, and was left out with any like it; {Remedy}");
        table.WarnOf(times, $"looks like another time, and was left out; {Remedy}");
        table.WarnOf(rowNumbers.Except(times), $"counts the rows, and was left out; {Remedy}");
        table.WarnOf(texts, "holds text, and was left out.");
        if (unnamed.Length > 0)
        {
            string names = Array.ConvertAll(unnamed, table.NameOf).Abbreviated();
            table.Warnings.Add($"The header has too few names, so {names} were left out; --state chooses others.");
        }

        return [.. numbers.Except([.. events, .. times, .. rowNumbers, .. confidences, .. unnamed])];
    }

    [GeneratedRegex(@"(^|[ ._-])(likelihood|confidence|conf|score|visibility)([._]?[0-9]+)?$")]
    private static partial Regex Confidence();

    [GeneratedRegex(@"(^|[ ._-])x([._]?[0-9]+)?$")]
    private static partial Regex Coordinate();
}
