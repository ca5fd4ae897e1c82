using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;

namespace Finde.Client.Connections;

/// <summary>Finds the finished trial that a user names.</summary>
internal static class TrialLookup
{
    private const int MinPrefix = 4;

    /// <summary>Looks up the trials that a sweep file trains on from.</summary>
    public static async Task FindSources(this Session session, SweepFile file, DataCatalog files)
    {
        foreach (SettingValue from in file.Sources)
        {
            try
            {
                (PlannedCell cell, PlannedTrial trial) = await session.FindTrial((string)from.Value);
                using LoadedModel model = await session.Model(trial.Id);
                files.AddSource((string)from.Value, new SourceTrial(trial, cell.Origin, model.Description.Columns));
                ConsoleApp.WriteMessage($"Training on from trial {trial.Id[..TrialKey.ShortLength]}: {trial.Label}");
            }
            catch (InputException error)
            {
                throw from.Source.Error(error.Message);
            }
        }
    }

    /// <param name="given">A trial's id or the start of it, or a sweep's, for the model that validates best.</param>
    public static async Task<(PlannedCell Cell, PlannedTrial Trial)> FindTrial(
        this ISweepReader reader,
        string given,
        bool needsInvariants = false
    )
    {
        string[] sweeps = await reader.List();
        (string Sweep, string Trial)? named = await FindById(reader, sweeps, given);
        bool namesSweep =
            given == "last" || sweeps.Any(sweep => sweep.StartsWith(given, StringComparison.OrdinalIgnoreCase));
        if (named is null && !namesSweep)
        {
            string advice = $"'finde table last --trials{reader.Target.Flags}' lists a sweep's trials.";
            throw new InputException($"No trial's or sweep's id begins with {given.Quoted()}. {advice}");
        }

        string sweep = named?.Sweep ?? await reader.FindSweep(given);
        SweepReport report = await reader.Report(sweep);
        if (named is null && report is { Verdict: not null, Table.Cells: [] })
        {
            throw new InputException(
                $"The discovery {sweep} has no model, since {WhyNoModel(report.Plan)}. "
                    + $"Give the id of a sweep that has one; 'finde list{reader.Target.Flags}' shows them."
            );
        }

        TrialRow? offered = report.Plan.IsDiscovery ? report.Table.BestPredictor()?.Trial : null;
        TrialRow row = named is null
            ? (needsInvariants ? null : offered) ?? Best(report)
            : report.Table.Cells.SelectMany(cell => cell.Trials).First(trial => trial.Id == named.Value.Trial);
        PlannedCell CellOf(TrialRow trial) => report.Plan.Cells.First(cell => cell.TrialIds.Contains(trial.Id));

        // A discovery may offer a model without invariants, since it predicts best.
        if (needsInvariants && row.Id == offered?.Id && CellOf(row).Settings.Variant == Variant.Base)
        {
            ConsoleApp.WriteMessage("That model has no invariants, so the discovery's best FINDE model is used.");
            row = Best(report);
        }

        PlannedCell home = CellOf(row);
        return row.State == TrialState.Finished
            ? (home, home.Trials.First(trial => trial.Id == row.Id))
            : throw new InputException($"The trial {row.Id} has no model: its state is {row.State.Word()}.");
    }

    private static string WhyNoModel(SweepPlan plan) =>
        plan.Discovery switch
        {
            { Checks: [_, ..] } => "--check trains none",
            { SkipsTraining: true } => "it ran with --no-train",
            _ => "its data did not call for one",
        };

    private static async Task<(string Sweep, string Trial)?> FindById(
        ISweepReader reader,
        string[] sweeps,
        string prefix
    )
    {
        List<(string Sweep, string Trial)> matches = [];
        foreach (string sweep in prefix.Length >= MinPrefix && prefix.All(char.IsAsciiHexDigit) ? sweeps : [])
        {
            IEnumerable<string> ids = (await reader.Plan(sweep))?.TrialIds ?? [];
            matches.AddRange(
                ids.Where(id => id.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)).Select(id => (sweep, id))
            );
        }

        if (matches.DistinctBy(match => match.Trial).Count() > 1)
        {
            throw new InputException($"Several trials' ids begin with {prefix.Quoted()}. Give more of it.");
        }

        return matches.Count > 0 ? matches[0] : null;
    }

    /// <summary>
    /// Scores on different data cannot be ranked, so this takes the first dataset's best model, and names the others'.
    /// </summary>
    private static TrialRow Best(SweepReport report)
    {
        const int MaxListed = 10;
        TrialRow[] best = [.. report.Table.BestTrials().Select(choice => choice.Trial)];
        if (best.Length > 1)
        {
            ConsoleApp.WriteMessage(
                "This sweep has several datasets, and the first is used. For another, give its best trial's id:"
            );
            foreach (TrialRow other in best.Skip(1).Take(MaxListed))
            {
                ConsoleApp.WriteLine(
                    $"  {other.Id[..8]}  {report.Plan.Trials.First(trial => trial.Id == other.Id).Label}"
                );
            }
        }

        string sweep = report.Table.Sweep;
        string? why = report.Table.Cells.Select(cell => cell.Search?.NoWinner).FirstOrDefault(text => text is not null);
        string none = why is null ? $"No trial of {sweep} has finished." : $"The search {sweep} has no winner. {why}";
        return best.FirstOrDefault() ?? throw new InputException(none);
    }
}
