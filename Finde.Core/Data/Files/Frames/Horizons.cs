using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files.Frames;

/// <summary>
/// A table of vectors or elements from JPL's Horizons. Its names stand between two rules above $$SOE, and its records
/// between that and $$EOE. A record is a line of CSV, or else a date and a few lines such as "X =-1.7E-01 Y = 9.6E-01".
/// </summary>
internal static partial class Horizons
{
    /// <summary>
    /// The same lines, as CSV under one row of names. The others are left empty. Null for any other text.
    /// </summary>
    /// <param name="top">The first lines.</param>
    public static IEnumerable<string>? Flatten(string[] top, IEnumerable<string> lines)
    {
        int start = Array.FindIndex(top, line => line.Trim() == "$$SOE");
        if (start < 1 || start + 1 == top.Length)
        {
            return null;
        }

        string names = string.Join(
            ' ',
            top[..(start - 1)].Reverse().TakeWhile(line => !line.StartsWith('*')).Reverse()
        );
        IEnumerable<string> records = lines.Skip(start + 1).TakeWhile(line => line.Trim() != "$$EOE");
        IEnumerable<string> table = DateLine().IsMatch(top[start + 1])
            ? Joined(records).Prepend(string.Join(',', FrameReader.Split(names)))
            : records.Prepend(names);
        return Enumerable.Repeat("", start).Concat(table);
    }

    /// <summary>Each record on the line of its date.</summary>
    private static IEnumerable<string> Joined(IEnumerable<string> lines)
    {
        List<string> record = [];
        IEnumerable<string> Row()
        {
            IEnumerable<string> values = record
                .Skip(1)
                .SelectMany(line => FrameReader.Split(Label().Replace(line, " ")));
            return record.Select(
                (line, at) => at == 0 ? string.Join(',', [FrameReader.Split(line)[0], .. values]) : ""
            );
        }

        // A date after the last record ends it.
        foreach (string line in lines.Append("0 = A.D."))
        {
            if (DateLine().IsMatch(line))
            {
                foreach (string joined in Row())
                {
                    yield return joined;
                }

                record.Clear();
            }

            record.Add(line);
        }
    }

    [GeneratedRegex(@"^\s*[0-9.]+ = (A\.D\.|B\.C\.)")]
    private static partial Regex DateLine();

    [GeneratedRegex(@"\p{L}\w*\s*=")]
    private static partial Regex Label();
}
