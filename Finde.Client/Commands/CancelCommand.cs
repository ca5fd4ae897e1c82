using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core.Sweeps;
using Finde.Grains;

namespace Finde.Client.Commands;

internal sealed class CancelCommand()
    : SweepCommand("cancel", "Stop a sweep. Its results and checkpoints are kept.", "cancel last")
{
    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        string sweep,
        CancellationToken cancellation
    )
    {
        await session.Call(grains => grains.Sweep(sweep).Cancel());
        Print(parsed, await session.Call(grains => grains.Sweep(sweep).Status()), status =>
            [
                status.State == SweepState.Cancelled
                    ? $"Cancelled {sweep}, with {status.Trials.Cancelled} of {status.Trials.Total} trials left. "
                        + $"'finde retry {sweep}{session.Target.Flags}' takes it up again."
                    : $"{sweep} had already ended.",
            ]
        );
        return ExitCode.Done;
    }
}
