using System.Globalization;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Frames;

/// <summary>The lines of a file of frames, with errors that name the place.</summary>
internal sealed class FrameReader(string origin, IEnumerator<string> lines)
{
    /// <summary>The line that was last read, counted from 1.</summary>
    public int Line { get; private set; }

    public static string[] Split(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The next line that is not empty, or null at the end.</summary>
    public string? NextFilled()
    {
        while (lines.MoveNext())
        {
            Line++;
            if (!string.IsNullOrWhiteSpace(lines.Current))
            {
                return lines.Current.Trim();
            }
        }

        return null;
    }

    /// <exception cref="EndOfStreamException">The frame is cut short.</exception>
    public string Next()
    {
        Line++;
        return lines.MoveNext() ? lines.Current : throw new EndOfStreamException();
    }

    /// <summary>The next line's fields, of which there must be at least that many.</summary>
    /// <exception cref="EndOfStreamException">The frame is cut short.</exception>
    public string[] Fields(int least)
    {
        string[] fields = Split(Next());
        if (fields.Length >= least)
        {
            return fields;
        }

        InputException error = Error(Invariant($"it has {fields.Length} fields, where the frame needs {least}."));
        throw NextFilled() is null ? new EndOfStreamException() : error;
    }

    public double Number(string field) =>
        Dialect.Spaces.Number(field) ?? throw Error($"{field.Quoted()} is not a finite number.");

    /// <summary>A frame's number of atoms, refused at once if their columns would pass the limit.</summary>
    public int Atoms(string text, int columnsEach)
    {
        if (!int.TryParse(text, CultureInfo.InvariantCulture, out int atoms) || atoms < 1)
        {
            throw Error($"{text.Trim().Quoted()} is not a frame's number of atoms.");
        }

        int most = ReadLimits.MaxColumns / columnsEach;
        string advice = Invariant($"Its {atoms} atoms have {columnsEach} each, so save at most {most} atoms.");
        ReadLimits.CheckColumns(origin, (long)atoms * columnsEach, advice);
        return atoms;
    }

    public InputException Error(string cause) => new(Invariant($"{origin}, line {Line}: {cause}"));
}
