using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Systems;
using static System.FormattableString;

namespace Finde.Reports;

/// <summary>What tables and figures call things.</summary>
internal static class Titles
{
    public static string Dataset(string name) =>
        DynamicalSystem.All.FirstOrDefault(system => system.Name == name)?.Title ?? name;

    public static string Column(Cell cell) => $"{Dataset(cell.Dataset)} + {Of(cell.Base)}";

    public static string Of(BaseModel model) => model.Form().Title;

    public static string Of(Variant variant) =>
        variant switch
        {
            Variant.CFinde => "cFINDE",
            Variant.DFinde => "dFINDE",
            Variant.Npm => "NPM",
            _ => "base",
        };

    public static string Model(Cell cell) =>
        cell.Variant == Variant.Base ? "base"
        : cell.K == 0 ? $"{Of(cell.Variant)}, known"
        : $"{Of(cell.Variant)}, K = {Invariants(cell.K, cell.Known is not null)}";

    /// <summary>All that tells a cell from the others.</summary>
    public static string Whole(Cell cell) => $"{Column(cell)}, {Model(cell)}, {Axes(cell)}".TrimEnd(',', ' ');

    /// <summary>What a search has chosen, as a sentence without a subject.</summary>
    public static string Outcome(SearchResult search) =>
        search switch
        {
            { Best: null } => "no candidate has a score yet.",
            { HasEnded: false } => $"the best so far is {SearchResult.Describe(search.Best)}.",
            _ => Invariant($"{SearchResult.Describe(search.Best)}, the best of {search.Trials} candidates."),
        };

    /// <summary>Such as "2", "known" or "known+2".</summary>
    public static string Invariants(int k, bool hasKnown) =>
        (hasKnown, k) switch
        {
            (false, 0) => "",
            (false, _) => Invariant($"{k}"),
            (true, 0) => "known",
            _ => Invariant($"known+{k}"),
        };

    /// <summary>The values of the further axes; empty if there are none.</summary>
    public static string Axes(Cell cell) => Axes(cell.Axes);

    public static string Axes(IEnumerable<KeyValuePair<string, string>> axes) =>
        string.Join(", ", axes.Select(axis => $"{axis.Key} {axis.Value}"));
}
