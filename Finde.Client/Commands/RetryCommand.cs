using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Grains;
using Finde.Grains.Sweeps;

namespace Finde.Client.Commands;

internal sealed class RetryCommand : SweepCommand
{
    private readonly DetachFlag _detach;
    private readonly TableOutput _table;

    public RetryCommand()
        : base("retry", "Run a sweep's failed and cancelled trials again.", "retry last", TableOutput.Formats)
    {
        _detach = new DetachFlag(this, "Queue them in the cluster and return.");
        _table = new TableOutput(this);
    }

    protected override bool Resumes => true;

    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        string sweep,
        CancellationToken cancellation
    )
    {
        bool detach = _detach.Read(parsed, session.Target);
        await session.Call(grains => grains.Sweep(sweep).Retry());
        if (!detach)
        {
            return await _table.Follow(parsed, Format(parsed), session, sweep, cancellation);
        }

        Print(parsed, await session.Call(grains => grains.Sweep(sweep).Status()), status =>
            [ProgressText.Summary(status)]
        );
        return ExitCode.Done;
    }
}
