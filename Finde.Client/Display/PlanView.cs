using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Reports;

namespace Finde.Client.Display;

/// <summary>What <c>--dry-run</c> prints: the table's JSON before anything has run, or a line for each cell.</summary>
internal sealed record PlanView(string Sweep, string Name, string State, int Trials, Cell[] Cells)
{
    public static PlanView Of(SweepPlan plan)
    {
        static TrialRow Queued(string id, int seed) => new(id, seed, TrialState.Queued);

        Cell[] cells = [.. plan.Cells.Select(cell => Cell.Of(cell, [.. cell.TrialIds.Zip(cell.Seeds, Queued)]))];
        return new(plan.Id, plan.Name, "planned", plan.TrialIds.Count(), cells);
    }

    public static IEnumerable<string> Lines(PlanView plan)
    {
        string[] settings = [.. plan.Cells.SelectMany(cell => cell.Axes.Keys).Prepend("iterations").Distinct()];
        string[] Row(Cell cell) =>
            [
                cell.Dataset,
                cell.Base.Word(),
                cell.Variant.Word(),
                Titles.Invariants(cell.K, cell.Known is not null),
                cell.NotApplicable is null ? $"{cell.Trials.Length}" : "n/a",
                .. settings.Select(name =>
                    ValueKind.Format(cell.Settings.GetValueOrDefault(name) ?? cell.Axes.GetValueOrDefault(name, ""))
                ),
            ];

        string[] headings = ["dataset", "base", "variant", "k", "seeds", .. settings];
        IEnumerable<string> table = Columns.Fit(headings, plan.Cells.Select(Row), Terminal.OutputWidth);
        IEnumerable<string> reasons = plan.Cells.Select(cell => cell.NotApplicable).OfType<string>().Distinct();
        var splits = plan
            .Cells.Where(cell => cell.SplitNote is not null)
            .Select(cell => $"{cell.Dataset}: {cell.SplitNote}");
        IEnumerable<string> notes = reasons.Select(reason => $"n/a: {reason}").Union(splits);
        string summary = $"{plan.Sweep}: {plan.Cells.Length} cells, {plan.Trials} trials. Nothing was run.";
        return [.. table, .. notes.SelectMany(Terminal.Wrap), "", summary];
    }
}
