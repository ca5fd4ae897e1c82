using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Text;

namespace Finde.Client.Commands;

/// <summary>Values for named columns on the command line, as in k=2,m=1.</summary>
internal static class Assignments
{
    /// <summary>Each value under its position among the names. A name may be typed without its unit.</summary>
    /// <param name="noun">What one of the names is, for messages.</param>
    public static Dictionary<int, double> Parse(string text, IReadOnlyList<string> names, string flag, string noun)
    {
        if (names.Count == 0)
        {
            throw new InputException($"{flag}: the model has no {noun}s.");
        }

        string[] symbols = ColumnNames.Symbols(names);
        string[] spellings = [.. names, .. symbols];
        Dictionary<int, double> values = [];
        foreach (string item in text.Split(','))
        {
            int sign = item.LastIndexOf('=');
            if (sign < 0 || Numbers.Parse(item[(sign + 1)..]) is not { } value)
            {
                throw new InputException(
                    $"{flag}: {item.Quoted()} is not a name and a number, as in {symbols[0]}=0.5."
                );
            }

            string name = item[..sign].Trim();
            int found = Array.IndexOf(spellings, name);
            if (found < 0)
            {
                throw new InputException(
                    $"{flag}: the model has no {noun} {name.Quoted()}. {Suggestion.For(name, symbols)}"
                );
            }

            if (!values.TryAdd(found % names.Count, value))
            {
                throw new InputException($"{flag}: {name.Quoted()} is given twice.");
            }
        }

        return values;
    }
}
