namespace Finde.Core.Data.Files;

/// <summary>One NumPy array.</summary>
internal sealed class NpyFormat : IFileFormat
{
    public bool Matches(ReadOnlySpan<byte> start) => start.StartsWith(NpyArray.Magic);

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        NpyArray array = NpyArray.Read(file.Path, name: "", file.Stream, file.Stream.Length, limits);
        return ArrayLayout.ToTables(file.Path, [array], options);
    }
}
