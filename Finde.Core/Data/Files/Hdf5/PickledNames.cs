using System.Globalization;
using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Hdf5;

/// <summary>
/// The column names that pandas pickles beside a table: a list of words, or of tuples of words. This follows the few
/// instructions of pickle's text protocol that build such a list. It knows none that could run anything.
/// </summary>
internal static partial class PickledNames
{
    /// <summary>
    /// A tuple's words are joined, less the leading ones that all names share. Empty if it is no such list.
    /// </summary>
    public static string[] Read(string pickle)
    {
        List<string[]> names = [];
        List<string> words = [];
        Dictionary<string, string> memo = [];
        foreach (Match instruction in Instruction().Matches(pickle))
        {
            string argument = instruction.Groups["argument"].Value;
            switch (instruction.Value[0])
            {
                case 'V' or 'I':
                    words.Add(Escape().Replace(argument, Unescape));
                    break;
                case 'g':
                    words.Add(memo.GetValueOrDefault(argument, ""));
                    break;
                case 'p' when words.Count > 0:
                    memo[argument] = words[^1];
                    break;
                case 'a':
                    names.Add([.. words]);
                    words.Clear();
                    break;
                case not ('p' or '(' or 'l' or 't' or '.'):
                    return [];
            }
        }

        bool IsShared(int level) =>
            names.Count > 1
            && names.All(name =>
                level < name.Length - 1 && name.ElementAtOrDefault(level) == names[0].ElementAtOrDefault(level)
            );
        return [.. names.Select(name => string.Join(' ', name.Where((_, level) => !IsShared(level))).Printable())];
    }

    private static string Unescape(Match escape)
    {
        int code = int.Parse(escape.Groups[1].Value, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return $"{(char)code}";
    }

    [GeneratedRegex(@"[VIgp](?<argument>[^\n]*)\n|.")]
    private static partial Regex Instruction();

    [GeneratedRegex(@"\\u([0-9a-f]{4})")]
    private static partial Regex Escape();
}
