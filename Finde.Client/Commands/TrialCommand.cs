using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Discovery;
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
            "A trial's id or the start of it. Or a sweep's id, or 'last', for its FINDE model that validates best.",
    };

    protected TrialCommand(string name, string summary, string example, string[]? formats = null)
        : base(name, summary, example, formats) => Add(_trial);

    protected sealed override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        await using Session session = await Session.Open(FindTarget(parsed), cancellation);
        PlannedTrial trial = await Find(session, parsed.GetRequiredValue(_trial));
        await Console.Error.WriteLineAsync($"Trial {trial.Id}: {trial.Label}");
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
        (string Sweep, string Trial)? named = await FindById(session, sweeps, given);
        bool namesSweep =
            given == "last" || sweeps.Any(sweep => sweep.StartsWith(given, StringComparison.OrdinalIgnoreCase));
        if (named is null && !namesSweep)
        {
            string advice = $"'finde table last --trials{session.Target.Flags}' lists a sweep's trials.";
            throw new InputException($"No trial's or sweep's id begins with {given.Quoted()}. {advice}");
        }

        string sweep = named?.Sweep ?? await session.FindSweep(given);
        SweepReport report = await session.Call(grains => grains.Sweep(sweep).Report());
        TrialRow row = named is null
            ? Best(report)
            : report.Table.Cells.SelectMany(cell => cell.Trials).First(trial => trial.Id == named.Value.Trial);
        return row.State == TrialState.Finished
            ? report.Plan.Trials.First(trial => trial.Id == row.Id)
            : throw new InputException($"The trial {row.Id} has no model: its state is {row.State.Word()}.");
    }

    private static async Task<(string Sweep, string Trial)?> FindById(Session session, string[] sweeps, string prefix)
    {
        List<(string Sweep, string Trial)> matches = [];
        foreach (string sweep in prefix.Length >= MinPrefix && prefix.All(char.IsAsciiHexDigit) ? sweeps : [])
        {
            IEnumerable<string> ids = (await session.Call(grains => grains.Sweep(sweep).Plan()))?.TrialIds ?? [];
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
                Console.Error.WriteLine(
                    $"  {other.Id[..8]}  {report.Plan.Trials.First(trial => trial.Id == other.Id).Label}"
                );
            }
        }

        return best.FirstOrDefault() ?? throw new InputException($"No trial of {report.Table.Sweep} has finished.");
    }
}
