using Finde.Core.Data.Files.Binary;
using Finde.Core.Data.Files.Hdf5.Storage;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Hdf5;

/// <summary>
/// A variable of MATLAB's version 7.3. It has its axes in reverse, and text, objects and empty arrays as integers.
/// </summary>
internal static class MatlabVariable
{
    private const string Class = "MATLAB_class";

    /// <summary>Whether a group is a sparse matrix or an object, and no structure.</summary>
    public static bool IsOpaque(Hdf5Object group) => group.Text(Class) is not ("" or "struct");

    /// <summary>
    /// The elements of a cell array, or of one field of an array of structures, named as in the earlier versions.
    /// </summary>
    /// <returns>Null for anything else.</returns>
    public static IEnumerable<(string Path, Hdf5Object Object)>? Members(string path, Hdf5Object stored)
    {
        if (!stored.IsDataset || new Hdf5Dataset(stored) is var dataset && dataset.Type != Datatypes.Reference)
        {
            return null;
        }

        ReadLimits.CheckEntries(stored.File.Path, dataset.Count, depth: 0);
        int split = stored.Text(Class) == "cell" ? path.Length : Math.Max(0, path.LastIndexOf('/'));
        string Name(int i) => dataset.Count > 1 ? Invariant($"{path[..split]}/{i + 1}{path[split..]}") : path;

        var references = new ByteCursor(dataset.Bytes());
        return Enumerable.Range(0, dataset.Count).Select(i => (Name(i), stored.File.Object(references.Integer(8))));
    }

    public static Entry Declare(string path, Hdf5Object stored)
    {
        UnreadException? other = stored.Text(Class) switch
        {
            _ when stored.Attributes.ContainsKey("MATLAB_empty") => UnreadException.Empty,
            _ when stored.Attributes.ContainsKey("MATLAB_sparse") => MatFormat.Sparse,
            "char" => UnreadException.Text,
            "" or "double" or "single" or "logical" or ['i', 'n', 't', <= '8', ..] or ['u', 'i', 'n', 't', ..] => null,
            _ => MatFormat.Object,
        };
        if (other is not null)
        {
            return Entry.LeftOut(path, other);
        }

        var dataset = new Hdf5Dataset(stored);
        Entry entry = Entry.Of(
            path,
            [.. dataset.Shape.Reverse()],
            dataset.Type,
            () => dataset.Bytes(),
            isColumnMajor: true
        );
        return entry is ArrayEntry array ? array.Select(read => read.Squeezed()) : entry;
    }
}
