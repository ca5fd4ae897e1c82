using System.Text.Json.Serialization;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Core.Tuning;
using Finde.Reports;

namespace Finde.Client.Display;

/// <summary>What <c>--dry-run</c> prints: the table's JSON before anything has run, or a line for each cell.</summary>
internal sealed record PlanView(string Sweep, string Name, string State, int Trials, Cell[] Cells)
{
    [JsonIgnore]
    public required SweepPlan Plan { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Reading => Plan.Reading;

    public static PlanView Of(SweepPlan plan)
    {
        static TrialRow Queued(string id, int seed) => new(id, seed, TrialState.Queued);

        Cell[] cells = [.. plan.Cells.Select(cell => Cell.Of(cell, Queued))];
        return new(plan.Id, plan.Name, "planned", plan.Cells.Sum(cell => cell.Seeds.Length), cells) { Plan = plan };
    }

    public static IEnumerable<string> Lines(PlanView plan)
    {
        string[] settings = [.. plan.Cells.SelectMany(cell => cell.Axes.Keys).Prepend("iterations").Distinct()];
        SearchSettings? search = plan
            .Plan.Cells.Select(cell => cell.Search?.Settings)
            .FirstOrDefault(found => found is not null);
        settings = [.. settings.Except(search?.Space.Select(dimension => dimension.Name) ?? [])];
        string[] Row(Cell cell, PlannedCell planned) =>
            [
                cell.Dataset,
                cell.Base.Word(),
                cell.Variant.Word(),
                Titles.Invariants(cell.K, cell.Known is not null),
                cell.NotApplicable is null ? $"{planned.Seeds.Length}" : "n/a",
                .. settings.Select(name =>
                    ValueKind.Format(cell.Settings.GetValueOrDefault(name) ?? cell.Axes.GetValueOrDefault(name, ""))
                ),
            ];

        string[] headings = ["dataset", "base", "variant", "k", "seeds", .. settings];
        IEnumerable<string> table = Columns.Fit(headings, plan.Cells.Zip(plan.Plan.Cells, Row), Terminal.OutputWidth);
        IEnumerable<string> reasons = plan.Cells.Select(cell => cell.NotApplicable).OfType<string>().Distinct();
        var splits = plan
            .Cells.Where(cell => cell.SplitNote is not null)
            .Select(cell => $"{cell.Dataset}: {cell.SplitNote}");
        IEnumerable<string> notes = reasons.Select(reason => $"n/a: {reason}").Union(splits);
        string candidates = search is null ? "" : $" after a search of {search.Trials} candidates in each cell";
        string summary = $"{plan.Sweep}: {plan.Cells.Length} cells, {plan.Trials} trials{candidates}. Nothing was run.";
        string[] block = search is null ? [] : ["", .. SearchBlock.Write(search)];
        return [.. table, .. notes.SelectMany(Terminal.Wrap), .. block, "", .. Terminal.Wrap(summary)];
    }
}
