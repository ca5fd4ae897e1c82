using System.CommandLine;
using Finde.Client.Connections;
using Finde.Core;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Grains;

namespace Finde.Client.Commands;

/// <summary>A command on one trained model.</summary>
internal abstract class TrialCommand : ConnectedCommand
{
    private const int MinPrefix = 4;

    private readonly Argument<string> _trial = new("TRIAL")
    {
        Description =
            "A trial's id or the start of it. Or a sweep's id, or 'last', for its FINDE trial with the best VPT.",
    };

    protected TrialCommand(string name, string summary, string example, string[]? formats = null)
        : base(name, summary, example, formats) => Add(_trial);

    protected sealed override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        await using Session session = await Session.Open(FindTarget(parsed), cancellation);
        PlannedTrial trial = await Find(session, parsed.GetRequiredValue(_trial));
        await Console.Error.WriteLineAsync($"Trial {trial.Id}: {trial.Settings.Label}");
        using LoadedModel model = await session.Model(trial.Id);
        return await Run(parsed, session, trial, model, cancellation);
    }

    protected abstract Task<int> Run(
        ParseResult parsed,
        Session session,
        PlannedTrial trial,
        LoadedModel model,
        CancellationToken cancellation
    );

    private static async Task<PlannedTrial> Find(Session session, string given)
    {
        string[] sweeps = await session.Call(grains => grains.Catalog().List());
        Task<SweepPlan?> PlanOf(string sweep) => session.Call(grains => grains.Sweep(sweep).Plan());
        List<(string Sweep, string Trial)> matches = [];
        foreach (string sweep in given.Length >= MinPrefix && given.All(char.IsAsciiHexDigit) ? sweeps : [])
        {
            matches.AddRange(
                (await PlanOf(sweep))
                    ?.TrialIds.Where(id => id.StartsWith(given, StringComparison.OrdinalIgnoreCase))
                    .Select(id => (sweep, id))
                    ?? []
            );
        }

        if (matches.DistinctBy(match => match.Trial).Count() > 1)
        {
            throw new InputException($"Several trials' ids begin with {given.Quoted()}. Give more of it.");
        }

        if (
            matches.Count == 0
            && given != "last"
            && !Array.Exists(sweeps, sweep => sweep.StartsWith(given, StringComparison.OrdinalIgnoreCase))
        )
        {
            throw new InputException(
                $"No trial's or sweep's id begins with {given.Quoted()}. "
                    + $"'finde table last --format json{session.Target.Flags}' lists a sweep's trials."
            );
        }

        string sweepId = matches.Count > 0 ? matches[0].Sweep : await session.FindSweep(given);
        SweepTable table = await session.Call(grains => grains.Sweep(sweepId).Table());
        TrialRow row =
            matches.Count > 0
                ? table.Cells.SelectMany(cell => cell.Trials).First(trial => trial.Id == matches[0].Trial)
                : table.BestTrial() ?? throw new InputException($"No trial of {sweepId} has finished.");
        return row.State == TrialState.Finished
            ? (await PlanOf(sweepId))!.Trials.First(trial => trial.Id == row.Id)
            : throw new InputException($"The trial {row.Id} has no model: its state is {row.State.Word()}.");
    }
}
