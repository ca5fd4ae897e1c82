using System.IO.Compression;
using System.Text;

namespace Finde.Tests.Support;

internal static class NumPyFiles
{
    public static byte[] Header(string text) =>
        [
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            .. BitConverter.GetBytes((ushort)(text.Length + 1)),
            .. Encoding.ASCII.GetBytes(text + "\n"),
        ];

    public static byte[] Npy(int[] shape, Func<int[], double> value, string type = "<f8", bool fortran = false)
    {
        static int Product(int[] sizes) => sizes.Aggregate(1, (a, b) => a * b);
        IEnumerable<byte> Element(int at)
        {
            double x = value([
                .. shape.Select((size, axis) => at / Product(fortran ? shape[..axis] : shape[(axis + 1)..]) % size),
            ]);
            byte[] bytes = type[1..] switch
            {
                "f8" => BitConverter.GetBytes(x),
                "f4" => BitConverter.GetBytes((float)x),
                _ => BitConverter.GetBytes((int)x),
            };
            return type[0] == '>' ? bytes.Reverse() : bytes;
        }

        return
        [
            .. Header(
                $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': "
                    + $"({string.Concat(shape.Select(size => $"{size}, "))}), }}"
            ),
            .. Enumerable.Range(0, Product(shape)).SelectMany(Element),
        ];
    }

    /// <summary>A complex array is laid out as a real one with a last axis of two.</summary>
    public static byte[] ComplexNpy(int[] shape, Func<int[], System.Numerics.Complex> value)
    {
        byte[] real = Npy([.. shape, 2], at => at[^1] == 0 ? value(at).Real : value(at).Imaginary);
        int bytes = shape.Aggregate(2 * sizeof(double), (product, size) => product * size);
        return
        [
            .. Header($"{{'descr': '<c16', 'fortran_order': False, 'shape': ({string.Join(", ", shape)}), }}"),
            .. real[^bytes..],
        ];
    }

    /// <returns>The path.</returns>
    public static string Npz(string path, params (string Name, byte[] Bytes)[] arrays)
    {
        using var archive = new ZipArchive(File.Create(path), ZipArchiveMode.Create);
        foreach ((string name, byte[] bytes) in arrays)
        {
            using Stream stream = archive.CreateEntry(name + ".npy").Open();
            stream.Write(bytes);
        }

        return path;
    }
}
