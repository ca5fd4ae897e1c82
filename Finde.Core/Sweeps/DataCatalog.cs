using Finde.Core.Data;
using Finde.Core.Sources;
using Finde.Core.Systems;
using Finde.Core.Text;

namespace Finde.Core.Sweeps;

/// <summary>The users' files that one sweep names, each read once. Their contents must reach the silos before the sweep does.</summary>
/// <param name="given">Measurements already read, which the dataset <see cref="InMemory"/> stands for.</param>
internal sealed class DataCatalog(Measurements? given = null)
{
    public const string InMemory = "the-measurements";

    private const int TestSteps = 10_000;

    private readonly Dictionary<(string, ReadOptions), (DataSettings, string)> _read = [];
    private readonly Dictionary<string, string> _names = [];

    /// <summary>By content hash.</summary>
    public Dictionary<string, byte[]> Contents { get; } = [];

    /// <inheritdoc cref="Contents"/>
    public Dictionary<string, Provenance> Origins { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Enough of a dataset to try a formula on: a file that has been read, or a few of a built-in system's series.</summary>
    public Measurements Preview(DataSettings data) =>
        data.Content is { } content
            ? Measurements.FromBytes(Contents[content], DataSettings.File)
            : (
                DynamicalSystem.Named(data.System).PaperData with
                {
                    TrainSeries = 4,
                    TrainSteps = 100,
                }
            ).AsMeasurements();

    /// <summary>The data's settings, and its name in tables: one name for each content.</summary>
    public (DataSettings Settings, string Name) Read(string written, string path, ReadOptions options)
    {
        if (_read.TryGetValue((path, options), out (DataSettings, string) known))
        {
            return known;
        }

        bool isGiven = written == InMemory && given is not null;
        Measurements data = isGiven ? given! : Measurements.Load([path], options);
        if (data.Trajectories is { Series.Count: 1, Pairs: < HoldOut.MinRows - 1 })
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"{data.Name} is one series of fewer than {HoldOut.MinRows} rows, which leaves nothing to hold out."
                )
            );
        }

        byte[] bytes = data.ToBytes();
        string hash = Measurements.ContentHash(bytes);
        string name = isGiven ? data.Name : written.Printable();
        Contents[hash] = bytes;
        Origins.TryAdd(hash, isGiven ? data.Origin : new Provenance([written], options));
        _names.TryAdd(
            hash,
            _names.ContainsValue(name) || DynamicalSystem.All.Any(system => system.Name == name)
                ? FormattableString.Invariant($"{name} #{_names.Count + 1}")
                : name
        );
        Warnings.AddRange(data.Warnings.Select(warning => $"{name}: {warning}"));
        return _read[(path, options)] = (
            new DataSettings(DataSettings.File, 0, 0, 0, 0, 0, TestSteps)
            {
                Content = hash,
                Dimension = data.Columns.Count,
            },
            _names[hash]
        );
    }
}
