using System.Text.Json.Serialization;
using Finde.Core.Data;
using Finde.Core.Sweeps.Searches;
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

    /// <summary>How the user's data was read, with a line for each dataset. Null if it has none.</summary>
    [JsonIgnore]
    public string? Reading
    {
        get
        {
            string[] lines = [.. Cells.Select(cell => cell.Reading).OfType<string>().Distinct()];
            return Discovery?.Reading ?? (lines.Length > 0 ? string.Join('\n', lines) : null);
        }
    }

    /// <summary>The hashes of the uploaded data that it needs.</summary>
    [JsonIgnore]
    public IEnumerable<string> Contents =>
        Cells.Select(cell => cell.Settings.Data.Content).Append(Discovery?.Content).OfType<string>();

    /// <summary>Those that its table reports. A cell that is searched has none until it has a winner.</summary>
    [JsonIgnore]
    public IEnumerable<PlannedTrial> Trials => Cells.SelectMany(cell => cell.Trials);

    [JsonIgnore]
    public IEnumerable<string> TrialIds => Cells.SelectMany(cell => cell.TrialIds);

    /// <summary>The rungs of its searches' candidates.</summary>
    [JsonIgnore]
    public IEnumerable<PlannedTrial> CandidateTrials => Cells.SelectMany(cell => cell.Search?.Trials(cell.Title) ?? []);

    /// <summary>Of all that it trains, with the candidates.</summary>
    [JsonIgnore]
    public IEnumerable<string> AllTrialIds =>
        TrialIds.Concat(
            Cells.SelectMany(cell => cell.Search?.Candidates ?? []).SelectMany(candidate => candidate.TrialIds)
        );

    /// <summary>
    /// The trials whose records and models must be kept for it: its own, and those that they start from.
    /// </summary>
    [JsonIgnore]
    public IEnumerable<string> NeededTrialIds =>
        AllTrialIds.Concat(Cells.Select(cell => cell.Settings.From).OfType<string>());

    [JsonIgnore]
    public bool HasSearches => Cells.Any(cell => cell.Search is not null);

    [JsonIgnore]
    public bool IsSearching => Cells.Any(cell => cell.Search is { HasEnded: false });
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
    /// <summary>The <see cref="ReadingLine"/> of a user's data. Releases up to 1.1.0 stored none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Reading { get; init; }

    /// <inheritdoc cref="DataSplit.Note"/>
    public string? SplitNote { get; init; }

    /// <summary>With a search, the cell's settings and trials are its winner's, once there is one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PlannedSearch? Search { get; init; }

    /// <summary>The cell in a few words, with the settings that tell it from the sweep's others.</summary>
    [JsonIgnore]
    public string Title => Settings.ModelLabel + string.Concat(Axes.Select(axis => $" {axis.Name}={axis.Value}"));

    /// <summary>How many it has in the end: one for each seed, unless its search has found nothing to train.</summary>
    [JsonIgnore]
    public int TrialCount => Search?.HasNoWinner == true ? 0 : Seeds.Length;

    [JsonIgnore]
    public IEnumerable<PlannedTrial> Trials =>
        Seeds.Zip(TrialIds, (seed, id) => new PlannedTrial(id, Settings with { Seed = seed }, Label(seed)));

    public static string[] Keys(TrialSettings settings, IEnumerable<int> seeds) =>
        [.. seeds.Select(seed => TrialKey.Of(settings with { Seed = seed }))];

    public string Label(int seed) => Invariant($"{Title} seed {seed}");
}

internal sealed record Axis(string Name, string Value);

internal sealed record PlannedTrial(string Id, TrialSettings Settings, string Label);
