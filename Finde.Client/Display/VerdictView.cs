using Finde.Core.Discovery;
using Finde.Core.Formulas;
using Finde.Core.Sweeps;

namespace Finde.Client.Display;

/// <summary>What <c>discover</c> and <c>formulas</c> print.</summary>
internal static class VerdictView
{
    /// <param name="trial">The arguments that name the best model.</param>
    public static IEnumerable<string> Lines(Verdict verdict, SweepTable? table, string? trial) =>
    [
        verdict.Count switch { null => "The data cannot tell.", 0 => "No conserved quantity was found.", 1 => "At least 1 conserved quantity.", var count => $"At least {count} conserved quantities." },
        .. verdict.Formulas.Length == 0 ? [] : Formulas(verdict.Formulas).Prepend(verdict.Count is null ? "\nThese hold on this data, but may be true of it alone:" : ""),
        "",
        .. Terminal.Wrap(verdict.Reason),
        .. table is null ? [] : Columns.Align(table.Cells.Select(cell => Row(cell, verdict)).Prepend(["K", "1-step", "VPT", "Steady", "Drift"])).Prepend(""),
        .. table is null && verdict.Formulas.Length == 0 ? [] : Terminal.Wrap(
            (table is null ? "" : "Steady: how many of the K learned quantities hold on held-out data. ")
            + $"Drift: how far held-out states stray, as a share of how far they travel. The noise alone is {Phrases.Share(verdict.Noise)}.").Prepend(""),
        .. trial is null ? [] : new[] { "", $"To use the best model: finde predict {trial}" },
    ];

    public static IEnumerable<string> Formulas(IEnumerable<Formula> formulas) =>
        formulas.Select(formula => $"  {formula.Expression}{(formula.Value is { } value ? $" = {Expression.Format(value)}" : "")}    (drift {Phrases.Share(formula.Drift)})");

    private static string[] Row(Cell cell, Verdict verdict)
    {
        Evidence? evidence = Array.Find(verdict.Evidence, entry => entry.K == cell.K);
        return [$"{cell.K}", cell.OneStep.Median is { } error ? $"{error:0.0e0}" : "diverged", $"{cell.Vpt.Median:0.000}", $"{evidence?.Steady}", evidence?.Drift is { } drift ? Phrases.Share(drift) : ""];
    }
}
