using System.Text.Json.Serialization;
using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Sources;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;

namespace Finde.Core.Sweeps;

/// <summary>The results of the trials that differ only in their seed.</summary>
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
    CellScore OneStep,
    CellScore Vpt,
    TrialRow[] Trials,
    string? NotApplicable = null
)
{
    /// <summary>How many seeds finished, rather than diverged or are missing.</summary>
    public int Successful => Count(TrialState.Finished);

    /// <summary>The medians over seeds. Null if no trial has been validated.</summary>
    public Scores? Validation { get; init; }

    /// <inheritdoc cref="DataSplit.Note"/>
    public string? SplitNote { get; init; }

    /// <summary>With a search, the trials are its winner's seeds, and there are none until it has ended.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SearchResult? Search { get; init; }

    [JsonIgnore]
    public Scores Test => new(OneStep.Median, Vpt.Median);

    /// <summary>
    /// What choices are made on. Only a cell with no validation series falls back on its test scores.
    /// </summary>
    [JsonIgnore]
    public Scores Selection => Validation ?? Test;

    [JsonIgnore]
    public IEnumerable<TrialRow> Finished => Trials.Where(trial => trial.State == TrialState.Finished);

    /// <summary>Cells with equal keys are measured on the same series.</summary>
    [JsonIgnore]
    public string DataKey =>
        string.Join('\n', Setting.OfData.Select(setting => Settings[setting.Name]).Prepend(Dataset));

    /// <summary>The known invariants that its variant preserves, if any.</summary>
    [JsonIgnore]
    public string? Known =>
        Variant != Variant.Base && Settings[Setting.Known.Name].ToString() is { } known and not KnownInvariants.None
            ? known
            : null;

    [JsonIgnore]
    public EvaluateOn EvaluateOn => Setting.As<EvaluateOn>(Settings[Setting.EvaluateOn.Name].ToString()!);

    /// <summary>Summarises the finished trials alone. <see cref="SweepTable.Of"/> adds the marks.</summary>
    /// <param name="row">Gives a trial's row, from its id and its seed.</param>
    public static Cell Of(PlannedCell cell, Func<string, int, TrialRow> row)
    {
        TrialSettings settings = cell.Settings;
        TrialRow[] trials = [.. cell.TrialIds.Zip(cell.Seeds, row)];
        var axes = new OrderedDictionary<string, string>(
            cell.Axes.Select(axis => KeyValuePair.Create(axis.Name, axis.Value))
        );
        var values = new OrderedDictionary<string, object>(
            Setting.Resolved.Select(setting => KeyValuePair.Create(setting.Name, setting.Get!(settings)))
        );
        if (settings.From is { } source)
        {
            values[Setting.From.Name] = source;
        }

        Scores[] validated = [.. trials.Select(trial => trial.Validation).OfType<Scores>()];

        double? Median(Measure measure) => Summary.Of(validated.Select(measure.Of)).Median;

        return new(
            settings.Dataset,
            settings.Base,
            settings.Variant,
            settings.K,
            axes,
            values,
            Measure.OneStep.Summarize(trials),
            Measure.Vpt.Summarize(trials),
            trials,
            cell.NotApplicable
        )
        {
            Validation = validated.Length > 0 ? new(Median(Measure.OneStep), Median(Measure.Vpt)) : null,
            SplitNote = cell.SplitNote,
            Search = cell.Search is { } search ? SearchResult.Of(search, row) : null,
        };
    }

    public int Count(TrialState state) => Trials.Count(trial => trial.State == state);
}
