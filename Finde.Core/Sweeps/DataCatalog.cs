using Finde.Core.Data;
using Finde.Core.Sources;
using Finde.Core.Systems;
using Finde.Core.Text;

namespace Finde.Core.Sweeps;

/// <summary>
/// The users' files that one sweep names, each read once, and the trials that it trains on from. The files' contents
/// must reach the silos before the sweep does.
/// </summary>
/// <param name="given">Measurements already read, which the dataset <see cref="InMemory"/> stands for.</param>
internal sealed class DataCatalog(Measurements? given = null)
{
    public const string InMemory = "the-measurements";

    private readonly Dictionary<(string, ReadOptions), (DataSettings, string)> _read = [];
    private readonly Dictionary<string, string> _names = [];

    private readonly Dictionary<string, Provenance> _origins = [];
    private readonly Dictionary<string, string> _readings = [];

    private readonly Dictionary<string, SourceTrial> _sources = [];
    private readonly Dictionary<string, Measurements> _measurements = [];
    private readonly Dictionary<DataSettings, string?> _splitNotes = [];

    private readonly Dictionary<(string System, string? Content), Kinematics?> _kinematics = [];
    private readonly Dictionary<DataSettings, string[]> _found = [];

    /// <summary>
    /// Searches measurements for formulas, given the seed that holds out their test series. It serves <c>known:
    /// found</c>.
    /// </summary>
    public Func<Measurements, int, string[]>? FindFormulas { get; init; }

    /// <summary>Hears what planning is doing, where that takes a while.</summary>
    public Action<string>? OnProgress { get; init; }

    /// <summary>By content hash.</summary>
    public Dictionary<string, byte[]> Contents { get; } = [];

    /// <summary>Null for data that came from no file.</summary>
    public Provenance? OriginOf(DataSettings data) => _origins.GetValueOrDefault(data.Content ?? "");

    /// <summary>The <see cref="ReadingLine"/> of a user's data, or null for any other.</summary>
    public string? ReadingOf(DataSettings data) => _readings.GetValueOrDefault(data.Content ?? "");

    /// <inheritdoc cref="Preprocessing.Note"/>
    public string? SplitNote(DataSettings data)
    {
        if (!_measurements.TryGetValue(data.Content ?? "", out Measurements? measurements))
        {
            return null;
        }

        DataSettings key = data.Source.TrainingPart(data);
        if (!_splitNotes.TryGetValue(key, out string? note))
        {
            note = _splitNotes[key] = Preprocessing.Note(
                measurements,
                data.Seed,
                data.ValidationSeries,
                data.LongSteps
            );
        }

        return note;
    }

    public List<string> Warnings { get; } = [];

    /// <param name="written">As the sweep file names it.</param>
    public void AddSource(string written, SourceTrial source)
    {
        _sources[written] = source;
        if (source is { Origin: { } origin, Trial.Settings.Data.Content: { } content })
        {
            _origins.TryAdd(content, origin);
        }
    }

    public SourceTrial Source(SettingValue from) =>
        _sources.GetValueOrDefault((string)from.Value)
        ?? throw from.Source.Error("from works only with 'finde run', which can look the trial up.");

    /// <inheritdoc cref="DataSource.Preview"/>
    public Measurements Preview(DataSettings data) => data.Source.Preview(data, hash => Contents[hash]);

    /// <summary>Null if the state is not positions and their velocities.</summary>
    public Kinematics? KinematicsOf(DataSettings data)
    {
        if (!_kinematics.TryGetValue((data.System, data.Content), out Kinematics? kinematics))
        {
            DataSource source = data.Source;
            bool mayPair = !source.IsPeriodicField && source.State.Length % 2 == 0;
            kinematics = mayPair ? Kinematics.Detect(source.TrainingSample(data, hash => Contents[hash])) : null;
            _kinematics[(data.System, data.Content)] = kinematics;
        }

        return kinematics;
    }

    /// <summary>The formulas that a search finds without the test series.</summary>
    public string[] Found(DataSettings data, string name)
    {
        DataSettings searched = data.Source.TrainingPart(data) with { Denoise = false };
        if (!_found.TryGetValue(searched, out string[]? formulas))
        {
            OnProgress?.Invoke($"Looking for formulas in {name}");
            Measurements measurements = data.Source.ReadMeasurements(data, hash => Contents[hash]);
            formulas = _found[searched] = FindFormulas?.Invoke(measurements, data.Seed)
                ?? throw new InputException("found works only with 'finde run'.");
            string list = string.Join(KnownInvariants.Separator, formulas);
            OnProgress?.Invoke(formulas.Length == 0 ? "Found none" : $"Found {list}");
        }

        return formulas;
    }

    /// <summary>Keeps the data for upload, and returns its hash.</summary>
    public string Add(Measurements data)
    {
        byte[] bytes = data.ToBytes();
        string hash = Measurements.ContentHash(bytes);
        Contents[hash] = bytes;
        _measurements[hash] = data;
        return hash;
    }

    /// <summary>The data's settings, and its name in tables: one name for each content.</summary>
    public (DataSettings Settings, string Name) Read(string written, string path, ReadOptions options)
    {
        if (_read.TryGetValue((path, options), out (DataSettings, string) known))
        {
            return known;
        }

        bool isGiven = written == InMemory && given is not null;
        Measurements data = isGiven ? given! : UserData.Load([path], options);
        if (data.Whole is { Series.Count: 1, Pairs: < DataSplit.MinRows - 1 })
        {
            throw new InputException(
                FormattableString.Invariant($"{data.Name} is one series of fewer than {DataSplit.MinRows} ")
                    + "rows, which leaves nothing to hold out."
            );
        }

        string hash = Add(data);
        string name = isGiven ? data.Name : written.Printable();
        _origins.TryAdd(hash, isGiven ? data.Origin : new Provenance([written], options));
        _readings.TryAdd(hash, ReadingLine.Of(data));
        bool isTaken = _names.ContainsValue(name) || DynamicalSystem.All.Any(system => system.Name == name);
        _names.TryAdd(hash, isTaken ? FormattableString.Invariant($"{name} #{_names.Count + 1}") : name);
        Warnings.AddRange(data.Warnings.Select(warning => $"{name}: {warning}"));
        DataSettings defaults = new FileSource(hash, data.Columns.Count, data.Grid, data.Conditions).Defaults;
        return _read[(path, options)] = (defaults with { LongSteps = Gaps.CallForLongSteps(data.Whole) }, _names[hash]);
    }
}
