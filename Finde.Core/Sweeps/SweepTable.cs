using System.Text.Json.Serialization;
using Finde.Core.Models;
using Finde.Core.Sources;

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
    /// <summary>VPTs this close differ by less than seeds do.</summary>
    private const double TiedVpt = 0.05;

    /// <inheritdoc cref="SweepPlan.Reading"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Reading { get; init; }

    /// <param name="row">Gives a trial's row, from its id and its seed.</param>
    public static SweepTable Of(SweepPlan plan, SweepState state, Func<string, int, TrialRow> row)
    {
        Cell[] cells = [.. plan.Cells.Select(cell => Cell.Of(cell, row))];

        // Scores compare only on the same series.
        (string, BaseModel, DataSettings) Rivals(int index) =>
            (cells[index].Dataset, cells[index].Base, plan.Cells[index].Settings.Data);

        foreach (var rivals in Enumerable.Range(0, cells.Length).GroupBy(Rivals))
        {
            foreach ((int index, Cell marked) in rivals.Zip(CellMarks.Apply([.. rivals.Select(index => cells[index])])))
            {
                cells[index] = marked;
            }
        }

        return new SweepTable(plan.Id, plan.Name, state, cells) { Reading = plan.Reading };
    }

    /// <summary>
    /// For each dataset, and each way of sampling it, the model to use: the best seed of the best cell, both by
    /// validation. A FINDE cell comes before any base model.
    /// </summary>
    public IEnumerable<(Cell Cell, TrialRow Trial)> BestTrials()
    {
        foreach (var sameData in Cells.Where(cell => cell.Successful > 0).GroupBy(cell => cell.DataKey))
        {
            Cell best = sameData.MaxBy(cell => (cell.Variant != Variant.Base, cell.Selection.Rank))!;
            yield return (best, best.Finished.MaxBy(trial => trial.Selection.Rank)!);
        }
    }

    /// <summary>
    /// The model that predicts longest on validation, whatever its kind, in a sweep of one dataset. Of those that tie, one
    /// that keeps the known laws comes first.
    /// </summary>
    public (Cell Cell, TrialRow Trial)? BestPredictor()
    {
        var trials = Cells.SelectMany(cell => cell.Finished.Select(trial => (Cell: cell, Trial: trial))).ToArray();
        double? longest = trials.Max(one => one.Trial.Selection.Vpt);
        var tied = trials.Where(one => !(one.Trial.Selection.Vpt < longest - TiedVpt)).ToArray();
        return tied.Length == 0 ? null : tied.MaxBy(one => (one.Cell.Known is not null, one.Trial.Selection.Rank));
    }
}
