using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Client.Commands;

/// <summary>A command on one trained model.</summary>
internal abstract class TrialCommand : ConnectedCommand
{
    private readonly Argument<string> _trial = new("TRIAL")
    {
        Description =
            "A trial's id or the start of it. Or a sweep's id, or 'last', for the FINDE model that validates "
            + "best or the one that discover offered.",
    };

    protected TrialCommand(string name, string summary, string example, string[]? formats = null)
        : base(name, summary, example, formats) => Add(_trial);

    protected virtual bool NeedsInvariants => false;

    protected sealed override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        await using Session session = await Session.Open(FindTarget(parsed), cancellation);
        (_, PlannedTrial trial) = await session.FindTrial(parsed.GetRequiredValue(_trial), NeedsInvariants);
        ConsoleApp.WriteLine($"Trial {trial.Id}: {trial.Label}");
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
}
