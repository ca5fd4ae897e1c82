using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Finds the columns that a flag names.</summary>
internal static class ColumnLookup
{
    public static string[] Items(string? list) => list is null ? [] : Dialect.Csv.Split(list);

    /// <summary>What names a column after a flag.</summary>
    public static string FlagValue(this RawTable table, Column column) =>
        ColumnNames.Symbols([column.Name ?? ""])[0] is var symbol && table.Named(symbol).SequenceEqual([column])
            ? symbol
            : Invariant($"{table.Position(column)}");

    public static Column[] FindAll(this RawTable table, string? list, string flag) =>
        [.. Items(list).SelectMany(given => table.Find(given, flag)).Distinct()];

    /// <summary>Never empty.</summary>
    public static Column[] Find(this RawTable table, string given, string flag)
    {
        string[] names = [.. table.Columns.Select(column => column.Name).OfType<string>()];
        string choices = names.Length > 0 ? Suggestion.For(given, names) : "";
        string cause = Invariant($"is no single column's name, nor a position from 1 to {table.Columns.Count}.");
        return table.Named(given) is [_, ..] found
            ? found
            : throw table.Error($"{flag} {given.Quoted()} {cause} {choices}");
    }

    /// <summary>
    /// The column that the strictest match of a name singles out, or each body's column of that name, or the column at
    /// that position. Empty if there is none.
    /// </summary>
    public static Column[] Named(this RawTable table, string given)
    {
        Func<string, bool>[] matchers =
        [
            name => name == given,
            name => ColumnNames.WithoutUnit(name) == given,
            name => HeaderRow.Normalize(name) == HeaderRow.Normalize(given),
            name => ColumnNames.Symbols([name])[0] == given,
        ];
        foreach (Func<string, bool> matches in matchers)
        {
            Column[] own = [.. table.Columns.Where(column => column.Name is { } name && matches(name))];
            Column[] ofBodies = [.. table.Columns.Where(column => column.Quantity is { } name && matches(name))];
            if (own.Length == 1 || ofBodies.Length > 0)
            {
                return own.Length == 1 ? own : ofBodies;
            }
        }

        bool isPosition = int.TryParse(given.TrimStart('x'), out int position) && position >= 1;
        return isPosition ? [.. table.Columns.Skip(position - 1).Take(1)] : [];
    }
}
