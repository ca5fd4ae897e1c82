using Finde.Core.Discovery;
using Finde.Core.Formulas;
using Finde.Core.Sweeps;
using Finde.Core.Text;

namespace Finde.Client.Display;

/// <summary>What <c>discover</c> and <c>formulas</c> print.</summary>
internal static class VerdictView
{
    /// <param name="flags">With which a command reaches the sweep.</param>
    public static IEnumerable<string> Lines(Verdict verdict, SweepTable? table, string? trial, string flags) =>
        [
            verdict.Headline,
            .. verdict.Formulas.Length == 0
                ? []
                : Formulas(verdict.Formulas)
                    .Prepend(verdict.Count is null ? "\nThese hold on this data, but may be true of it alone:" : ""),
            "",
            .. Terminal.Wrap(verdict.Reason),
            .. table is null
                ? []
                : Columns
                    .Align(
                        table
                            .Cells.Select(cell => Row(cell, verdict))
                            .Prepend(["K", "1-step", "VPT", "Steady", "Drift"])
                    )
                    .Prepend(""),
            .. table is null && verdict.Formulas.Length == 0
                ? []
                : Terminal.Wrap($"{(table is null ? "" : Verdict.SteadyMeans)} {verdict.DriftMeans}").Prepend(""),
            .. trial is null
                ? []
                : new[]
                {
                    "",
                    "To use the best model with K = "
                        + $"{table!.Cells.First(cell => cell.Trials.Any(row => row.Id == trial)).K}: "
                        + $"finde predict {trial[..8]}{flags}",
                },
            .. table is null ? [] : new[] { $"For a page with figures: finde report {table.Sweep}{flags}" },
        ];

    public static IEnumerable<string> Formulas(IEnumerable<Formula> formulas) =>
        formulas.Select(formula =>
            $"  {formula.Expression}{(formula.Value is { } value ? $" = {Expression.Format(value)}" : "")}    "
            + $"(drift {Humanize.Percent(formula.Drift)})"
        );

    private static string[] Row(Cell cell, Verdict verdict)
    {
        Evidence? evidence = Array.Find(verdict.Evidence, entry => entry.K == cell.K);
        return
        [
            $"{cell.K}",
            cell.OneStep.Median is { } error ? $"{error:0.0e0}" : "diverged",
            $"{cell.Vpt.Median:0.000}",
            $"{evidence?.Steady}",
            evidence?.Drift is { } drift ? Humanize.Percent(drift) : "",
        ];
    }
}
