using System.CommandLine;
using Finde.Client.Connections;

namespace Finde.Client.Commands;

/// <summary>A command on one sweep that already exists.</summary>
internal abstract class SweepCommand : ConnectedCommand
{
    private readonly Argument<string> _id = new("ID") { Description = "A sweep's id, the start of it, or 'last'." };

    protected SweepCommand(string name, string summary, string example, string[]? formats = null)
        : base(name, summary, example, formats) => Add(_id);

    protected sealed override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        await using Session session = await Session.Open(FindTarget(parsed), cancellation);
        return await Run(parsed, session, await session.FindSweep(parsed.GetRequiredValue(_id)), cancellation);
    }

    protected abstract Task<int> Run(ParseResult parsed, Session session, string sweep, CancellationToken cancellation);
}
