using System.CommandLine;
using Finde.Client.Connections;
using Finde.Core;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;

namespace Finde.Client.Commands;

internal sealed class RetryCommand : SweepCommand
{
    private readonly Option<bool> _detach = new("--detach") { Description = "Queue them in the cluster and return." };
    private readonly TableOutput _table;

    public RetryCommand()
        : base("retry", "Run a sweep's failed and cancelled trials again.", "retry last", TableOutput.Formats)
    {
        Add(_detach);
        _table = new TableOutput(this);
    }

    protected override async Task<int> Run(ParseResult parsed, Session session, string sweep, CancellationToken cancellation)
    {
        if (parsed.GetValue(_detach) && session.Target is HomeTarget)
        {
            throw new InputException("--detach needs --cluster, because the embedded silo ends with this command.");
        }

        await session.Call(grains => grains.Sweep(sweep).Retry());
        if (!parsed.GetValue(_detach))
        {
            return await _table.Follow(parsed, Format(parsed), session, sweep, cancellation);
        }

        Print(parsed, await session.Call(grains => grains.Sweep(sweep).Status()), status => [Phrases.Summary(status)]);
        return CommandLine.Done;
    }
}
