using System.Text.Json;
using System.Text.Json.Nodes;
using Finde.Client.Connections;
using Finde.Core.Discovery;
using Finde.Core.Formulas;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Reports;
using Finde.Reports.Tables;

namespace Finde.Client.Display;

/// <summary>What <c>discover</c> and <c>formulas</c> print.</summary>
internal static class VerdictView
{
    /// <summary>Prints nothing for a discovery that has not reached its verdict.</summary>
    /// <param name="format">Text or json.</param>
    public static async Task<Verdict?> Print(ISweepReader sweeps, string sweep, string format)
    {
        SweepReport report = await sweeps.Report(sweep);
        if (report.Verdict is not { } verdict)
        {
            return null;
        }

        IEnumerable<string> lines =
            format == "json" ? [ToJson(verdict, report.Table)] : Lines(verdict, report.Table, sweeps.Target.Flags);
        await Console.Out.WriteLineAsync(string.Join('\n', lines));
        return verdict;
    }

    public static IEnumerable<string> Formulas(IEnumerable<Formula> formulas) => formulas.Select(Line);

    private static string Line(Formula formula)
    {
        string value = formula.Value is { } level ? $" = {Expression.Format(level)}" : "";
        return $"  {Shortened(formula.Expression)}{value}    (drift "
            + $"{Humanize.Percent(formula.Drift)}{(formula.Exact ? "" : ", approximate")})";
    }

    private static string Line(Balance balance) =>
        $"  {Balance.Equation(Shortened(balance.Expression), balance.Rate)}    (drift {Humanize.Percent(balance.Drift)})";

    /// <summary>A sum over many bodies would fill the screen, so its two ends stand for it.</summary>
    private static string Shortened(string formula)
    {
        const int MaxLength = 700;
        const int EndLength = 130;
        if (formula.Length <= MaxLength)
        {
            return formula;
        }

        string first = formula[..Math.Max(EndLength, formula.IndexOf(' ', EndLength))];
        string last = formula[(formula.LastIndexOf(' ', formula.Length - EndLength) + 1)..];
        return $"{first} … {last} (whole in --format json)";
    }

    private static string ToJson(Verdict verdict, SweepTable table) =>
        JsonSerializer.Serialize(
            new
            {
                verdict.Count,
                verdict.Reason,
                verdict.Formulas,
                verdict.Symbols,
                verdict.Parameters,
                verdict.Inputs,
                verdict.Balances,
                verdict.Nearly,
                verdict.Unproven,
                verdict.Checks,
                verdict.Rejected,
                verdict.Noise,
                verdict.Evidence,
                trial = table.BestPredictor()?.Trial.Id,
                verdict.Reading,
                verdict.Warnings,
                table.Sweep,
                table = table.Cells.Length == 0 ? null : JsonNode.Parse(JsonTable.Render(table, new())),
            },
            Json.Indented
        );

    /// <param name="flags">With which a command reaches the sweep.</param>
    private static List<string> Lines(Verdict verdict, SweepTable table, string flags)
    {
        List<string> lines = [verdict.Headline];
        if (verdict.Formulas.Length > 0)
        {
            lines.AddRange(
                verdict.Count is null ? ["", "These hold on this data, but may be true of it alone:"] : [""]
            );
            lines.AddRange(Formulas(verdict.Formulas));
        }

        lines.AddRange(verdict.Checks.SelectMany(Lines));
        lines.AddRange(List($"{Verdict.BalancesAre}:", verdict.Balances.Select(Line)));
        lines.AddRange(
            List(
                "Nearly conserved, and not counted:",
                verdict.Nearly.Select(slow => $"  {slow.Expression}    ({slow.Describe()})")
            )
        );
        lines.AddRange(List("Steady here, but not shown to be laws:", verdict.Unproven.SelectMany(Lines)));
        lines.AddRange(List("The nearest misses:", verdict.Rejected.SelectMany(Lines)));
        lines.AddRange(verdict.Conditions.Length > 0 ? ["", .. Terminal.Wrap(verdict.Conditions.Printable())] : []);
        lines.AddRange(verdict.Reason.Length > 0 ? ["", .. Terminal.Wrap(verdict.Reason)] : []);
        if (verdict.Evidence.Length > 0)
        {
            lines.AddRange([
                "",
                .. Columns.Align(
                    table
                        .Cells.Select(cell => Row(cell, verdict, isExamined: cell.Base == table.Cells[0].Base))
                        .Prepend(["Model", "K", "1-step", "VPT", "Steady", "Drift"])
                ),
            ]);
        }

        if (verdict.ShowsDrifts)
        {
            lines.AddRange([
                "",
                .. Terminal.Wrap($"{(verdict.Evidence.Length > 0 ? Verdict.SteadyMeans : "")} {verdict.DriftMeans}"),
            ]);
        }

        lines.Add("");
        if (table.BestPredictor() is var (best, trial))
        {
            lines.AddRange(
                Terminal.Wrap(
                    $"The {Titles.Of(best.Base)} with K = {verdict.KOf(best)} {Standing(best, trial, table)}."
                )
            );
            lines.Add($"To use it: finde predict {trial.Id[..8]}{flags}");
        }

        return [.. lines, $"For a page with figures: finde report {table.Sweep}{flags}"];
    }

    /// <summary>The offered model need not lead, since one that keeps the laws wins a near tie.</summary>
    private static string Standing(Cell offered, TrialRow trial, SweepTable table)
    {
        double?[] others =
        [
            .. table
                .Cells.Where(cell => cell != offered)
                .SelectMany(cell => cell.Finished)
                .Select(other => other.Selection.Vpt),
        ];
        return others switch
        {
            [] => "is the only model",
            _ when others.Max() >= trial.Selection.Vpt => "predicts the validation series about as long as any other",
            _ => "predicts the validation series best",
        };
    }

    private static string[] List(string heading, IEnumerable<string> items) =>
        items.Any() ? ["", heading, "", .. items] : [];

    private static IEnumerable<string> Lines(Check check)
    {
        string drift = check.Drift is { } share ? $", drift {Humanize.Percent(share)}" : "";
        string outcome = check.Passed ? "passed" : $"failed the rule '{check.Rule}'";
        return ["", $"  {check.Expression.Printable()}    ({outcome}{drift})", .. Indented(check.Reason)];
    }

    private static IEnumerable<string> Lines(Rejection rejection) =>
        [$"  {Shortened(rejection.Expression)}", .. Indented($"{rejection.Rule}: {rejection.Reason}")];

    private static IEnumerable<string> Indented(string text)
    {
        const string Indent = "      ";
        return Terminal.Wrap(text, Indent.Length).Select(line => Indent + line);
    }

    private static string[] Row(Cell cell, Verdict verdict, bool isExamined)
    {
        Evidence? evidence = Array.Find(verdict.Evidence, entry => isExamined && entry.K == verdict.KOf(cell));
        return
        [
            Titles.Of(cell.Base),
            $"{verdict.KOf(cell)}",
            cell.OneStep.Median is { } error ? $"{error:0.0e0}" : "diverged",
            $"{cell.Vpt.Median:0.000}",
            $"{evidence?.Steady}",
            evidence?.Drift is { } drift ? Humanize.Percent(drift) : "",
        ];
    }
}
