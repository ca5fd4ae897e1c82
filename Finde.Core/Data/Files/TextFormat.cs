using Finde.Core.Data.Files.Repairs;

namespace Finde.Core.Data.Files;

/// <summary>Delimited text.</summary>
internal sealed class TextFormat : IFileFormat
{
    public bool Matches(ReadOnlySpan<byte> start) => true;

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        CodePage page = CodePage.Choose(file.Start, options.Encoding);
        int maxLength = options.Transpose ? ReadLimits.MaxTransposedLineLength : ReadLimits.MaxLineLength;
        IEnumerable<string> lines = QuotedBreaks.Join(TextLines.Of(file.Path, file.Stream, page.Encoding, maxLength));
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
