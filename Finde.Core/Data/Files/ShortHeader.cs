using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>
/// Places a header that has fewer names than there are columns. Whoever wrote it left out the columns in front that
/// only keep order: the series, a count of the rows, and the time.
/// </summary>
internal static class ShortHeader
{
    public static void Align(RawTable table, ReadOptions options)
    {
        if (table.UnalignedNames is not [var firstName, ..] names)
        {
            return;
        }

        bool namesTime = names.Any(TimeColumn.IsName);
        int spare = table.Columns.Count - names.Length;
        Column? series = SeriesColumn.InFront([.. table.Columns]);
        Column[] rest = [.. table.Columns.Where(column => column != series)];
        int first = table.Columns.Count - rest.Length;

        // R numbers its rows from 1. Any other count shows itself by the time beside it.
        bool isRowName = spare == 1 && rest[0].Values[0] == 1 && (firstName == "T" || !TimeColumn.IsName(firstName));
        bool precedesTime = spare > first + (namesTime ? 0 : 1) && rest[1].EvenStep(series) is not null;
        bool isWord = rest[0].Kind == ColumnKind.Text;
        if (rest[0].Stride() == 1 && (isRowName || precedesTime || isWord))
        {
            rest[0].Name = "index";
            rest = rest[1..];
            first++;
        }

        Column? time = TimeColumn.Find(rest, series, options.Dt)?.Value;
        Column[] given = [.. new[] { options.Time, options.Series }.OfType<string>().SelectMany(table.Named)];
        bool KeepsOrder(Column column) =>
            column == time || given.Contains(column) || column.Kind != ColumnKind.Number || column.EvenStep(series) > 0;

        first = Math.Min(spare, first + (namesTime ? 0 : rest.TakeWhile(KeepsOrder).Count()));
        table.Name(names, first);
        table.UnalignedNames = namesTime ? [] : names;
        string evidence = first > 0 ? "the columns before that only keep order" : "no column before them keeps order";
        table.Explain(Guess.Header, Invariant($"too few names, from column {first + 1} on"), evidence);
    }
}
