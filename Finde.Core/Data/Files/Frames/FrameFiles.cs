namespace Finde.Core.Data.Files.Frames;

/// <summary>Text that holds a block of lines for each moment, as molecular dynamics writes it.</summary>
internal static class FrameFiles
{
    /// <param name="top">The first lines.</param>
    /// <returns>Null if the text is of no such format.</returns>
    public static RawTable? Read(
        string path,
        string[] top,
        IEnumerable<string> lines,
        ReadOptions options,
        ReadLimits limits
    )
    {
        bool isDump = LammpsDump.Matches(top);
        if (!isDump && !XyzFrames.Matches(path, top))
        {
            return null;
        }

        using IEnumerator<string> source = lines.GetEnumerator();
        var reader = new FrameReader(path, source);
        if (!isDump)
        {
            return FrameTable.Read(path, "xyz frames", new XyzFrames(reader).Next, options, limits);
        }

        var dump = new LammpsDump(reader);
        RawTable table = FrameTable.Read(path, "a LAMMPS dump", dump.Next, options, limits);
        if (dump.LacksIds)
        {
            table.Warnings.Add(
                "The atoms have no ids, so they were taken to keep their order. LAMMPS may reorder them: dump id too."
            );
        }

        return table;
    }
}
