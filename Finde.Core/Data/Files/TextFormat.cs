using Finde.Core.Data.Files.Frames;
using Finde.Core.Data.Files.Repairs;

namespace Finde.Core.Data.Files;

/// <summary>Delimited text, or the frames of a simulation.</summary>
internal sealed class TextFormat : IFileFormat
{
    public bool Matches(ReadOnlySpan<byte> start) => true;

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        CodePage page = CodePage.Choose(file.Start, options.Encoding);
        int maxLength = options.Transpose ? ReadLimits.MaxTransposedLineLength : ReadLimits.MaxLineLength;
        IEnumerable<string> lines = TextLines.Of(file.Path, file.Stream, page.Encoding, maxLength);
        string[] top = page.Encoding.GetString(file.Start).TrimStart('\ufeff').ReplaceLineEndings("\n").Split('\n');
        if (FrameFiles.Read(file.Path, top, lines, options, limits) is { } frames)
        {
            return [frames];
        }

        lines = MarkerHeader.Matches(top) ? MarkerHeader.Flatten(file.Path, lines) : QuotedBreaks.Join(lines);
        if (
            DelimitedText.Read(file.Path, lines, dialect => $"text with {dialect.Description}", options, limits)
            is not { } table
        )
        {
            return [];
        }

        page.WarnIfGuessed(table);
        return [table];
    }
}
