using System.Text.Json.Serialization;
using Finde.Core.Models;
using Finde.Core.Sources;
using Finde.Core.Trials;

namespace Finde.Core.Sweeps;

internal enum SweepState
{
    Running,

    /// <summary>Its embedded silo stopped. The same command resumes it.</summary>
    Interrupted,
    Finished,

    /// <summary>Every trial has ended, and some failed.</summary>
    Failed,
    Cancelled,
}

/// <summary>
/// A sweep's results so far. These records are the JSON that <c>finde run</c> and <c>finde table</c> print.
/// </summary>
internal sealed record SweepTable(string Sweep, string Name, SweepState State, Cell[] Cells)
{
    /// <summary>
    /// The finished trial with the best VPT, and then the least error. A FINDE trial comes before any base model.
    /// </summary>
    public TrialRow? BestTrial() =>
        Cells
            .SelectMany(cell =>
                cell.Trials.Where(trial => trial.State == TrialState.Finished)
                    .Select(trial => (cell.Variant, Trial: trial))
            )
            .OrderByDescending(entry => (entry.Variant != Variant.Base, entry.Trial.Vpt, -entry.Trial.OneStep))
            .FirstOrDefault()
            .Trial;
}

/// <param name="Axes">
/// The values that set this cell apart from others of its dataset, base model, variant and K.
/// </param>
/// <param name="Settings">Every resolved setting, under its name in a sweep file.</param>
internal sealed record Cell(
    string Dataset,
    BaseModel Base,
    Variant Variant,
    int K,
    OrderedDictionary<string, string> Axes,
    OrderedDictionary<string, object> Settings,
    Summary OneStep,
    Summary Vpt,
    TrialRow[] Trials,
    string? NotApplicable = null
)
{
    /// <summary>How many seeds finished, rather than diverged or are missing.</summary>
    public int Successful => Count(TrialState.Finished);

    /// <summary>The known invariants that its variant preserves, if any.</summary>
    [JsonIgnore]
    public string? Known =>
        Variant == Variant.Base
        || Settings[Setting.Known.Name].ToString() is not ({ } known and not KnownInvariants.None)
            ? null
            : known;

    [JsonIgnore]
    public EvaluateOn EvaluateOn => Setting.As<EvaluateOn>(Settings[Setting.EvaluateOn.Name].ToString()!);

    /// <summary>Summarises the finished trials alone.</summary>
    public static Cell Of(PlannedCell cell, TrialRow[] trials) =>
        new(
            cell.Settings.Dataset,
            cell.Settings.Base,
            cell.Settings.Variant,
            cell.Settings.K,
            new(cell.Axes.Select(axis => KeyValuePair.Create(axis.Name, axis.Value))),
            new(Setting.Resolved.Select(setting => KeyValuePair.Create(setting.Name, setting.Get!(cell.Settings)))),
            Summary.Of(trials.Select(trial => trial.OneStep)),
            Summary.Of(trials.Select(trial => trial.Vpt)),
            trials,
            cell.NotApplicable
        );

    public int Count(TrialState state) => Trials.Count(trial => trial.State == state);
}

/// <param name="Reused">Whether the result already existed when the sweep was last submitted.</param>
internal sealed record TrialRow(
    string Id,
    int Seed,
    TrialState State,
    bool Reused = false,
    string? Node = null,
    string? Engine = null,
    int Attempts = 0,
    double? TrainSeconds = null,
    double? EvaluationSeconds = null,
    double? OneStep = null,
    double? Vpt = null,
    Divergence? Divergence = null,
    string? Error = null,
    string? Device = null,
    string? Version = null
);
