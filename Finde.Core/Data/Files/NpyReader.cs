using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>
/// An array of numbers in NumPy's .npy format, versions 1 to 3. Its header is matched as text, and nothing in it is
/// ever evaluated.
/// </summary>
internal static partial class NpyReader
{
    private const int MaxHeaderBytes = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NumericArray Read(string origin, string name, Stream stream, long length, ReadLimits limits)
    {
        InputException Refusal(string cause) => new($"{origin}: {cause}");
        NumericArray Skip(string cause) => NumericArray.Skipped(name, Refusal(cause));
        byte[] Bytes(int count)
        {
            var bytes = new byte[count];
            return stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count
                ? bytes
                : throw Refusal("the array is cut short.");
        }

        byte[] start = Bytes(8);
        int version = start[6];
        if (!start.AsSpan().StartsWith(Magic) || version is < 1 or > 3)
        {
            throw Refusal("this is not a NumPy array of a known version.");
        }

        uint headerBytes =
            version == 1
                ? BinaryPrimitives.ReadUInt16LittleEndian(Bytes(2))
                : BinaryPrimitives.ReadUInt32LittleEndian(Bytes(4));
        string header = headerBytes <= MaxHeaderBytes ? Encoding.UTF8.GetString(Bytes((int)headerBytes)) : "";
        Match type = TypeEntry().Match(header);
        Match order = OrderEntry().Match(header);
        Match shape = ShapeEntry().Match(header);
        if (!order.Success || !shape.Success)
        {
            throw Refusal("the array's header is damaged.");
        }

        string kind = type.Groups["kind"].Value + type.Groups["size"].Value;
        int parts = kind is "c8" or "c16" ? 2 : 1;
        kind = kind switch
        {
            "c8" => "f4",
            "c16" => "f8",
            _ => kind,
        };
        if (kind is not ("f2" or "f4" or "f8" or "i1" or "i2" or "i4" or "i8" or "u1" or "u2" or "u4" or "u8" or "b1"))
        {
            return Skip(
                kind is ['O', ..]
                    ? "this array holds pickled Python objects, which are never loaded. Save arrays of numbers, "
                        + "one for each series."
                    : "this array does not hold plain numbers. Save it with dtype float."
            );
        }

        double[] sizes =
        [
            .. shape.Groups["size"].Captures.Select(size => double.Parse(size.Value, CultureInfo.InvariantCulture)),
        ];
        double count = sizes.Aggregate((double)parts, (product, size) => product * size);
        int width = kind[1] - '0';
        limits.AddValues(origin, count);
        if (count == 0 || count * width > length)
        {
            return count == 0 ? Skip("the array is empty.") : throw Refusal("the array is cut short.");
        }

        var stored = new NumberType(kind[0], width, type.Groups["order"].Value == ">");
        var values = new double[(int)count];
        for (int done = 0; done < values.Length; )
        {
            byte[] chunk = Bytes(Math.Min(values.Length - done, 1 << 13) * width);
            for (int at = 0; at < chunk.Length; at += width)
            {
                values[done++] = stored.Read(chunk.AsSpan(at));
            }
        }

        double[] Part(int part) => parts == 1 ? values : [.. values.Where((_, at) => at % parts == part)];

        NumericArray array = NumericArray.Of(
            name,
            [.. sizes.Select(size => (int)size)],
            order.Groups[1].Value == "True",
            Part(0)
        );
        return array with { Imaginary = parts == 1 ? null : Part(1) };
    }

    [GeneratedRegex(@"'descr':\s*'(?<order>[<>|=])?(?<kind>[A-Za-z])(?<size>[0-9]*)'")]
    private static partial Regex TypeEntry();

    [GeneratedRegex(@"'fortran_order':\s*(True|False)")]
    private static partial Regex OrderEntry();

    [GeneratedRegex(@"'shape':\s*\((?>\s*(?<size>[0-9]{1,30})L?\s*,?){0,8}\s*\)")]
    private static partial Regex ShapeEntry();
}
