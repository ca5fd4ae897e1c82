using static System.FormattableString;

namespace Finde.Core.Data.Files.Frames;

/// <summary>
/// The header of a .trc file of motion capture. Its fourth line names each marker once, above the X1, Y1, Z1 of the
/// fifth.
/// </summary>
internal static class MarkerHeader
{
    private const int Lines = 5;
    private const string FirstName = "Frame#";

    /// <summary>The frame's number and the time.</summary>
    private const int Leading = 2;

    /// <summary>
    /// The same lines, with one plain row of names such as Heel_x (mm) for a header. Null for any other text.
    /// </summary>
    /// <param name="top">The first lines.</param>
    public static IEnumerable<string>? Flatten(string origin, string[] top, IEnumerable<string> lines)
    {
        bool isTrc = top.Length > Lines && top[0].StartsWith("PathFileType", StringComparison.Ordinal);
        return isTrc && top[3].StartsWith(FirstName, StringComparison.Ordinal)
            ? Enumerable.Repeat("", Lines - 1).Append(Names(origin, top)).Concat(lines.Skip(Lines))
            : null;
    }

    private static string Names(string origin, string[] header)
    {
        char separator = header[3].ElementAtOrDefault(FirstName.Length);
        string[] Fields(string line) =>
            line.Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

        string[] markers = [.. Fields(header[3]).Skip(Leading)];
        int coordinates = Fields(header[4]).Length;
        if (coordinates != 3 * markers.Length)
        {
            string cause = Invariant($"it names {markers.Length} markers, and line 5 has {coordinates} coordinates.");
            throw new InputException($"{origin}, line 4: {cause} Each marker needs a name and three coordinates.");
        }

        string? unit = Fields(header[2]).ElementAtOrDefault(Array.IndexOf(Fields(header[1]), "Units"));
        IEnumerable<string> columns =
            from marker in markers
            from axis in "xyz"
            select $"{marker}_{axis}{(unit is null ? "" : $" ({unit})")}";
        return string.Join(separator, ["Frame", "Time", .. columns]);
    }
}
