using System.IO.Compression;
using Finde.Core.Data.Files.Frames;
using Finde.Core.Data.Files.Repairs;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Delimited text, or the frames of a simulation.</summary>
internal sealed class TextFormat : IFileFormat
{
    public bool Matches(ReadOnlySpan<byte> start) => true;

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        CodePage page = CodePage.Choose(file.Start, options.Encoding);
        IEnumerable<string> lines = TextLines.Top(TextLines.Of(file, page.Encoding, options), options);
        string[] top = page.Encoding.GetString(file.Start).TrimStart('\ufeff').ReplaceLineEndings("\n").Split('\n');
        RefuseTooManyNumbers(file, top, options);
        if (FrameTable.Read(file.Path, top, lines, options, limits) is { } frames)
        {
            return [frames];
        }

        lines = MarkerHeader.Flatten(file.Path, top, lines) ?? Horizons.Flatten(top, lines) ?? QuotedBreaks.Join(lines);
        RawTable? table = DelimitedText.Read(file.Path, lines, Layout, options, limits);
        table?.Warnings.AddRange(page.Doubts(table));
        return table is null ? [] : [table];
    }

    private static string Layout(Dialect dialect) => $"text with {dialect.Description}";

    /// <summary>Counting lines is a hundred times as fast as reading them, and keeps nothing.</summary>
    private static void RefuseTooManyNumbers(DataFile file, string[] top, ReadOptions options)
    {
        // A number takes at least a digit and a separator.
        if (file.Length <= 2L * ReadLimits.MaxValues || options is { IsTrial: true } or { Transpose: true })
        {
            return;
        }

        int width = RowFormat.Choose(file.Path, top[..^1], options.DecimalComma)?.Value.Columns.Length ?? 0;
        using FileStream stored = TextFile.OpenRead(file.Path);
        using Stream text = file.Stream is GZipStream ? new GZipStream(stored, CompressionMode.Decompress) : stored;
        byte lineEnd = (byte)(file.Start.Contains((byte)'\n') ? '\n' : '\r');
        var counted = new ReadLimits();
        var buffer = new byte[1 << 16];
        for (int read; (read = text.Read(buffer)) > 0; )
        {
            counted.AddValues(file.Path, width * buffer.AsSpan(0, read).Count(lineEnd));
        }
    }
}
