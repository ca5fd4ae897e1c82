namespace Finde.Core.Data.Files;

/// <summary>One NumPy array.</summary>
internal sealed class NpyFormat : IFileFormat
{
    public bool Matches(ReadOnlySpan<byte> start) => start.StartsWith(NpyReader.Magic);

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        NumericArray array = NpyReader.Read(file.Path, name: "", file.Stream, file.Length, limits);
        return ArrayLayout.ToTables(new(file.Path, ArrayFile.NumPy), [array], options);
    }
}
