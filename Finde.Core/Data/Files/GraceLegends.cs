using System.Globalization;
using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>The columns' names in an .xvg file, as GROMACS writes them for the plotting program Grace.</summary>
internal static partial class GraceLegends
{
    /// <summary>Null if the lines have none.</summary>
    public static string[]? Find(IEnumerable<string> preamble, int width)
    {
        string[] names = [.. Enumerable.Repeat("", width)];
        Match[] entries = [.. preamble.Select(line => Entry().Match(line)).Where(match => match.Success)];
        foreach (Match entry in entries.OrderBy(entry => entry.Groups["set"].Success))
        {
            string name = Markup().Replace(entry.Groups["name"].Value, "").Trim();
            int column =
                entry.Groups["set"].Success ? 1 + int.Parse(entry.Groups["set"].Value, CultureInfo.InvariantCulture)
                : entry.Groups["axis"].Value == "x" ? 0
                : 1;

            // The vertical axis names a lone column, unless it gives only a unit.
            bool applies = entry.Groups["axis"].Value != "y" || (width == 2 && !name.StartsWith('('));
            if (applies && column < width)
            {
                names[column] = name;
            }
        }

        return entries.Length > 0 ? names : null;
    }

    [GeneratedRegex(
        """^@\s*((?<axis>[xy])axis\s+label|s(?<set>[0-9]{1,4})\s+legend|legend\s+string\s+(?<set>[0-9]{1,4}))\s+"(?<name>.*)"\s*$"""
    )]
    private static partial Regex Entry();

    /// <summary>Changes of font, and of height on the line.</summary>
    [GeneratedRegex(@"\\(f\{[^}]*\}|[a-zA-Z0-9])")]
    private static partial Regex Markup();
}
