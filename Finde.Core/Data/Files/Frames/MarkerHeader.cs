using static System.FormattableString;

namespace Finde.Core.Data.Files.Frames;

/// <summary>
/// The header of a .trc file of motion capture. Its fourth line names each marker once, above the X1, Y1, Z1 of the fifth.
/// </summary>
internal static class MarkerHeader
{
    private const int Lines = 5;

    /// <summary>The frame's number and the time.</summary>
    private const int Leading = 2;

    public static bool Matches(string[] top) =>
        top.Length > Lines
        && top[0].StartsWith("PathFileType", StringComparison.Ordinal)
        && top[3].StartsWith("Frame#", StringComparison.Ordinal);

    /// <summary>The same lines, with one plain row of names such as Heel_x (mm) in place of the header.</summary>
    public static IEnumerable<string> Flatten(string origin, IEnumerable<string> lines)
    {
        List<string> header = [];
        foreach (string line in lines)
        {
            if (header.Count == Lines)
            {
                yield return line;
                continue;
            }

            header.Add(line);
            yield return header.Count == Lines ? Names(origin, header) : "";
        }
    }

    private static string Names(string origin, List<string> header)
    {
        static string[] Fields(string line) =>
            line.Split(
                line.Contains('\t') ? '\t' : ' ',
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            );

        string[] markers = [.. Fields(header[3]).Skip(Leading)];
        int coordinates = Fields(header[4]).Length;
        if (coordinates != 3 * markers.Length)
        {
            throw new InputException(
                Invariant(
                    $"{origin}, line 4: it names {markers.Length} markers, and line 5 has {coordinates} coordinates. "
                ) + "Each marker needs a name and three coordinates."
            );
        }

        string? unit = Fields(header[2]).ElementAtOrDefault(Array.IndexOf(Fields(header[1]), "Units"));
        IEnumerable<string> columns =
            from marker in markers
            from axis in "xyz"
            select $"{marker}_{axis}{(unit is null ? "" : $" ({unit})")}";
        return string.Join('\t', ["Frame", "Time", .. columns]);
    }
}
