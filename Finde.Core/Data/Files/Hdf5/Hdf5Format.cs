using Finde.Core.Data.Files.Arrays;
using Finde.Core.Data.Files.Binary;
using Finde.Core.Data.Files.Hdf5.Storage;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Hdf5;

/// <summary>HDF5: h5py's arrays and records, NetCDF-4, pandas' frames, and MATLAB's version 7.3.</summary>
internal sealed class Hdf5Format : IFileFormat
{
    public string Broken => "a damaged or unusual HDF5 file";

    public bool Matches(ReadOnlySpan<byte> start) => Hdf5File.FindSignature(start) >= 0;

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        using var stored = new Hdf5File(file);
        var contents = new Contents(stored, isMatlab: file.Start.AsSpan().StartsWith("MATLAB"u8), options);
        List<Entry> entries = contents.Declare();
        var arrays = new ArrayFile(file.Path, contents.Format, stored.StoredBytes) { Warnings = contents.Warnings };
        return arrays.Read(entries, options, limits);
    }

    /// <summary>Walks a file's groups, and declares what they hold.</summary>
    private sealed class Contents(Hdf5File file, bool isMatlab, ReadOptions options)
    {
        /// <summary>How NetCDF-4 names the placeholder of a dimension that has no coordinates.</summary>
        private const string BareDimension = "This is a netCDF dimension but not a netCDF variable";

        private readonly List<(string Path, Hdf5Object Object)> _found = [];
        private readonly List<Entry> _unreached = [];
        private readonly Dictionary<Hdf5Object, string> _leaves = [];
        private readonly HashSet<Hdf5Object> _ancestors = [];
        private int _visited;

        public List<string> Warnings { get; } = [];

        public string Format =>
            isMatlab ? ArrayFile.Matlab
            : IsNetCdf ? "NetCDF"
            : "HDF5";

        private bool IsNetCdf { get; set; }

        public List<Entry> Declare()
        {
            Visit("", file.Root);
            IsNetCdf =
                file.Root.Attributes.ContainsKey("_NCProperties")
                || _found.Exists(found => found.Object.Attributes.ContainsKey("_Netcdf4Dimid"));

            // The edges of a coordinate's cells are no measurements.
            HashSet<string> bounds = [.. _found.Select(found => found.Object.Text("bounds"))];
            bool IsVariable(Hdf5Object found) =>
                !bounds.Contains(_leaves[found])
                && !found.Text("NAME").StartsWith(BareDimension, StringComparison.Ordinal);

            return [.. _found.Where(found => IsVariable(found.Object)).Select(Declare), .. _unreached];
        }

        private void Visit(string path, Hdf5Object found)
        {
            ReadLimits.CheckEntries(file.Path, ++_visited, _ancestors.Count);

            // A link back to a group above adds nothing.
            if (!_ancestors.Add(found))
            {
                return;
            }

            try
            {
                VisitMembers(path, found);
            }
            finally
            {
                _ancestors.Remove(found);
            }
        }

        private void VisitMembers(string path, Hdf5Object found)
        {
            if (isMatlab && MatlabVariable.Members(path, found) is { } members)
            {
                members.ToList().ForEach(member => Visit(member.Path, member.Object));
            }
            else if (found.IsDataset || PandasFrame.IsOne(found) || (isMatlab && MatlabVariable.IsOpaque(found)))
            {
                _found.Add((path, found));
                _leaves.TryAdd(found, path[(path.LastIndexOf('/') + 1)..]);
            }
            else
            {
                // MATLAB keeps its own affairs under names that begin with #.
                IEnumerable<Hdf5Link> links = found.Links.Values.Where(link => !link.Name.StartsWith('#'));
                foreach (Hdf5Link link in links.OrderBy(NaturalOrder))
                {
                    Follow(path is "" ? link.Name : $"{path}/{link.Name}", link);
                }
            }
        }

        /// <summary>With run2 before run10.</summary>
        private static (string, int, string) NaturalOrder(Hdf5Link link) =>
            (link.Name.TrimEnd([.. "0123456789"]), link.Name.Length, link.Name);

        private void Follow(string path, Hdf5Link link)
        {
            try
            {
                if (link.Follow() is { } target)
                {
                    Visit(path, target);
                }
                else
                {
                    _unreached.Add(Entry.LeftOut(path, new("is a broken link")));
                }
            }
            catch (UnreadException why)
            {
                _unreached.Add(Entry.Refused(path, Entry.UnknownShape, why));
            }
        }

        private Entry Declare((string Path, Hdf5Object Object) found)
        {
            try
            {
                return isMatlab ? MatlabVariable.Declare(found.Path, found.Object)
                    : found.Object.IsDataset ? DeclareDataset(found.Path, found.Object)
                    : PandasFrame.Declare(found.Path, found.Object);
            }
            catch (UnreadException why)
            {
                return Entry.Refused(found.Path, Entry.UnknownShape, why);
            }
        }

        private Entry DeclareDataset(string path, Hdf5Object header)
        {
            var dataset = new Hdf5Dataset(header);
            if (dataset.IsBlank && !dataset.Shape.Contains(0))
            {
                return Entry.LeftOut(
                    path,
                    new("is an array that was declared but never written", "Check what wrote it.")
                );
            }

            byte[] Bytes()
            {
                byte[] bytes = dataset.Bytes();

                // In NetCDF the fill value marks a missing one.
                string warning =
                    Invariant($"{dataset.Unwritten:N0} of the {dataset.Count:N0} values of {path.Quoted()} ")
                    + "were never written, and were read as its fill value.";
                Warnings.AddRange(dataset.Unwritten > 0 && !IsNetCdf ? [warning] : []);
                return bytes;
            }

            ElementType type =
                dataset.Type is LabelType labels && ArrayChoice.Names(options, path) ? labels.Code : dataset.Type;
            var attributes = header.Attributes.ToDictionary(pair => pair.Key, pair => pair.Value.Value);
            var meaning = new CfConventions(attributes, IsNetCdf);
            return meaning.Declare(path, dataset.Shape, Dimensions(header), type, Bytes);
        }

        /// <summary>Each axis has the name of its first dimension scale, or else its label.</summary>
        private string[] Dimensions(Hdf5Object dataset)
        {
            if (!dataset.Attributes.TryGetValue("DIMENSION_LIST", out Hdf5Attribute? list))
            {
                return dataset.Text("CLASS") == "DIMENSION_SCALE"
                    ? [_leaves[dataset]]
                    : dataset.Attributes.GetValueOrDefault("DIMENSION_LABELS")?.Value.Words ?? [];
            }

            Elements scales = list.Elements();
            Hdf5File own = dataset.File;
            string Name(int axis) =>
                own.VariableData(scales[axis]) is [_, ..] references
                    ? _leaves.GetValueOrDefault(own.Object(own.Address(new(references))), "")
                    : "";
            return [.. Enumerable.Range(0, scales.Count).Select(Name)];
        }
    }
}
