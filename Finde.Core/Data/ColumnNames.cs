using System.Text.RegularExpressions;

namespace Finde.Core.Data;

internal static partial class ColumnNames
{
    /// <summary>"Time (s)" is "Time".</summary>
    public static string WithoutUnit(string name) =>
        Unit().Replace(name, "").Trim() is { Length: > 0 } bare ? bare : name;

    /// <summary>The names without their units, and fit to stand in a formula.</summary>
    public static string[] Symbols(IReadOnlyList<string> columns)
    {
        string[] symbols =
        [
            .. columns
                .Select(name => NotInASymbol().Replace(WithoutUnit(name), "_").Trim('_'))
                .Select(name => name is [var first, ..] && char.IsLetter(first) ? name : "x" + name),
        ];
        return
        [
            .. symbols.Select(
                (name, i) =>
                    symbols.Count(other => other == name) > 1 ? FormattableString.Invariant($"{name}_{i + 1}") : name
            ),
        ];
    }

    [GeneratedRegex(@"\s*(\([^()]*\)|\[[^\[\]]*\]|\s/\s.*)\s*$")]
    private static partial Regex Unit();

    [GeneratedRegex(@"\W+")]
    private static partial Regex NotInASymbol();
}
