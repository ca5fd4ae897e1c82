namespace Finde.Core.Data.Files.Binary;

/// <summary>One NumPy array.</summary>
internal sealed class NpyFormat : IFileFormat
{
    public string Broken => "a damaged NumPy file";

    public bool Matches(ReadOnlySpan<byte> start) => start.StartsWith(NpyHeader.Magic);

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        var cursor = new ByteCursor(file.Stream, 0, file.Length);
        var header = NpyHeader.Read(cursor);
        Entry array = header.Declare("", () => cursor.Bytes(header.End - header.Start));
        var arrays = new ArrayFile(file.Path, ArrayFile.NumPy, file.Length);
        return arrays.Read([array], options with { Arrays = null }, limits);
    }
}
