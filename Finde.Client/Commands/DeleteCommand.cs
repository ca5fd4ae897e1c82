using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Grains;

namespace Finde.Client.Commands;

internal sealed class DeleteCommand()
    : SweepCommand("delete", "Remove a sweep, and the trials that no other sweep has.", "delete quickstart")
{
    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        string sweep,
        CancellationToken cancellation
    )
    {
        await session.Call(grains => grains.Catalog().Delete(sweep));
        Print(parsed, new { sweep, deleted = true }, _ => [$"Deleted {sweep}."]);
        return ExitCode.Done;
    }
}
