using System.Text.Json.Serialization;
using Finde.Core.Data;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Sweeps;

/// <summary>
/// A sweep expanded into all its trials. The same plan always has the same id, which is how a command resumes.
/// </summary>
/// <param name="Numerics">The <see cref="TrialKey.NumericsVersion"/> in its trials' keys.</param>
/// <param name="IsDiscovery">It ends in a verdict, after the last trial.</param>
internal sealed record SweepPlan(string Id, string Name, int Numerics, PlannedCell[] Cells, bool IsDiscovery = false)
{
    /// <summary>Null for any other sweep, and for a discovery that release 1.0.0 ran from its client.</summary>
    public DiscoveryRequest? Discovery { get; init; }

    /// <summary>The hashes of the uploaded data that it needs.</summary>
    [JsonIgnore]
    public IEnumerable<string> Contents =>
        Cells.Select(cell => cell.Settings.Data.Content).Append(Discovery?.Content).OfType<string>();

    [JsonIgnore]
    public IEnumerable<PlannedTrial> Trials => Cells.SelectMany(cell => cell.Trials);

    [JsonIgnore]
    public IEnumerable<string> TrialIds => Cells.SelectMany(cell => cell.TrialIds);
}

/// <summary>Trials that differ in their seed alone.</summary>
/// <param name="Axes">
/// The further settings in which the cells of this dataset and base model differ, as written in a sweep file.
/// </param>
/// <param name="NotApplicable">Why its model cannot apply to its data. It then has no trials.</param>
/// <param name="Origin">Of a user's data.</param>
internal sealed record PlannedCell(
    TrialSettings Settings,
    Axis[] Axes,
    int[] Seeds,
    string[] TrialIds,
    string? NotApplicable = null,
    Provenance? Origin = null
)
{
    /// <inheritdoc cref="DataSplit.Note"/>
    public string? SplitNote { get; init; }

    [JsonIgnore]
    public IEnumerable<PlannedTrial> Trials =>
        Seeds.Zip(TrialIds, (seed, id) => new PlannedTrial(id, Settings with { Seed = seed }, Label(seed)));

    /// <summary>A trial in a few words, with the settings that tell it from the sweep's others.</summary>
    public string Label(int seed)
    {
        IEnumerable<string> axes = Axes.Select(axis => $" {axis.Name}={axis.Value}");
        return Invariant($"{Settings.ModelLabel}{string.Concat(axes)} seed {seed}");
    }
}

internal sealed record Axis(string Name, string Value);

internal sealed record PlannedTrial(string Id, TrialSettings Settings, string Label);
