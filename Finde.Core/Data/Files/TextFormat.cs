using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Delimited text.</summary>
internal sealed class TextFormat : IFileFormat
{
    public bool Matches(ReadOnlySpan<byte> start) => true;

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        IEnumerable<string> lines = TextLines.Of(file.Path, file.Stream, TextFile.Guess(file.Start));
        RawTable? table = DelimitedText.Read(
            file.Path,
            lines,
            dialect => $"text with {dialect.Description}",
            options,
            limits
        );
        return table is null ? [] : [table];
    }
}
