using Finde.Core.Text;
using PureHDF;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Hdf5;

/// <summary>HDF5: h5py's arrays and records, pandas' frames, and MATLAB's version 7.3.</summary>
internal sealed class Hdf5Format : IFileFormat
{
    /// <summary>Links may form a loop.</summary>
    private const int MaxDepth = 8;

    private const int MaxObjects = 100_000;

    /// <summary>The signature may follow a block of the writer's own, of 512 bytes or twice as many in turn.</summary>
    private const int FirstUserBlock = 512;

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0d, 0x0a, 0x1a, 0x0a];

    public bool Matches(ReadOnlySpan<byte> start)
    {
        int at = start.IndexOf(Signature);
        return at == 0 || (at >= FirstUserBlock && int.IsPow2(at));
    }

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        try
        {
            using var root = H5File.Open(file.Stream, leaveOpen: true);
            List<(string Path, IH5Object Object)> all = [.. Walk(root, "", depth: 0).Take(MaxObjects)];
            return Read(file, ArrayChoice.Filter(file.Path, all, entry => entry.Path, options), options, limits);
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"{file.Path} is a damaged or unusual HDF5 file: {error.GetBaseException().Message.FirstLine()}"
            );
        }
    }

    private static List<RawTable> Read(
        DataFile file,
        List<(string Path, IH5Object Object)> entries,
        ReadOptions options,
        ReadLimits limits
    )
    {
        List<(string Path, List<Column> Columns)> tables = [];
        List<NumericArray> arrays = [];
        bool isMatlab = file.Start.AsSpan().StartsWith("MATLAB"u8);
        foreach ((string path, IH5Object entry) in entries)
        {
            Hdf5Dataset Open(IH5Object found) => new(file.Path, path, (IH5Dataset)found, limits);
            if (entry is IH5Group frame)
            {
                tables.Add((path, PandasFrame.Read(frame, name => Open(frame.Get(name)))));
            }
            else if (Open(entry).IsRecords)
            {
                tables.Add((path, [.. Open(entry).ToFields().SelectMany(Named)]));
            }
            else
            {
                arrays.Add(isMatlab ? OfMatlab(Open(entry)) : Open(entry).ToArray().Squeezed());
            }
        }

        tables.RemoveAll(table => table.Columns is [] or [{ Values.Count: < 2 }, ..]);
        return tables.Count > 0
            ? OfTables(file.Path, tables, arrays)
            : ArrayLayout.ToTables(new(file.Path, isMatlab ? ArrayFile.Matlab : "HDF5"), arrays, options);
    }

    /// <summary>Tables with the same columns are series.</summary>
    private static List<RawTable> OfTables(
        string origin,
        List<(string Path, List<Column> Columns)> tables,
        List<NumericArray> arrays
    )
    {
        bool areAlike =
            tables.DistinctBy(table => string.Join('\n', table.Columns.Select(column => column.Name))).Count() == 1;
        if (!areAlike || arrays.Exists(array => array.Values.Length > tables[0].Columns[0].Values.Count))
        {
            IEnumerable<string> sizes = tables.Select(table =>
                Invariant($"{table.Path.Quoted()} is ({table.Columns[0].Values.Count}, {table.Columns.Count})")
            );
            string[] all =
            [
                .. sizes,
                .. arrays.Where(array => array.Shape.Length > 0).Select(array => array.Description),
            ];
            throw new InputException(
                $"{origin} holds several tables: {all.Abbreviated()}. Choose among them, as in --array "
                    + $"{tables[0].Path.Printable()}."
            ).NamingFlags();
        }

        return
        [
            .. tables.Select(table => new RawTable(
                tables.Count > 1 ? $"{origin}, {table.Path.Quoted()}" : origin,
                "HDF5 table",
                table.Columns
            )),
        ];
    }

    private static IEnumerable<Column> Named((string Field, Column[] Columns) field)
    {
        foreach ((int i, Column column) in field.Columns.Index())
        {
            column.Name = (field.Columns.Length == 1 ? field.Field : Invariant($"{field.Field}{i + 1}")).Printable();
        }

        return field.Columns;
    }

    /// <summary>MATLAB writes the axes in reverse, and text, objects and empty arrays as integers.</summary>
    private static NumericArray OfMatlab(Hdf5Dataset stored)
    {
        string kind = Hdf5Dataset.Text(stored.Dataset, "MATLAB_class") ?? "double";
        bool isNumeric = kind is "double" or "single" or "logical" || kind.Contains("int", StringComparison.Ordinal);
        if (!isNumeric || stored.Dataset.AttributeExists("MATLAB_empty"))
        {
            return NumericArray.Skipped(
                stored.Path,
                new InputException($"{stored.Origin}: {stored.Path.Quoted()} does not hold plain real numbers.")
            );
        }

        NumericArray array = stored.ToArray();
        return array.WithAxes([.. Enumerable.Range(0, array.Shape.Length).Reverse()]).Squeezed();
    }

    /// <summary>
    /// The datasets and the frames, with run2 before run10. MATLAB keeps its own affairs under names that begin with #.
    /// </summary>
    private static IEnumerable<(string Path, IH5Object Object)> Walk(IH5Group group, string prefix, int depth)
    {
        IEnumerable<IH5Object> children = group.Children().Where(child => !child.Name.StartsWith('#'));
        foreach (
            IH5Object child in children.OrderBy(child =>
                (child.Name.TrimEnd([.. "0123456789"]), child.Name.Length, child.Name)
            )
        )
        {
            if (child is IH5Dataset || (child is IH5Group && PandasFrame.IsOne(child)))
            {
                yield return (prefix + child.Name, child);
            }
            else if (child is IH5Group inner && depth < MaxDepth && !inner.AttributeExists("MATLAB_sparse"))
            {
                foreach ((string, IH5Object) entry in Walk(inner, $"{prefix}{child.Name}/", depth + 1))
                {
                    yield return entry;
                }
            }
        }
    }
}
