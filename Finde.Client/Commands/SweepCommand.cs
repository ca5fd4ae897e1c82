using System.CommandLine;
using Finde.Client.Connections;
using Finde.Grains.Nodes;
using Finde.Silo.Hosting;

namespace Finde.Client.Commands;

/// <summary>A command on one sweep that already exists.</summary>
internal abstract class SweepCommand : ConnectedCommand
{
    private readonly Argument<string> _id = IdArgument();

    protected SweepCommand(string name, string summary, string example, string[]? formats = null)
        : base(name, summary, example, formats) => Add(_id);

    /// <summary>Whether it sets the sweep's trials going, and so takes the slots that the sweep last had.</summary>
    protected virtual bool Resumes => false;

    public static Argument<string> IdArgument() =>
        new("ID") { Description = "A sweep's id, the start of it, or 'last'." };

    protected override HostingOptions Hosting(ParseResult parsed, DeviceRequest asked) =>
        Resumes ? new(asked) : base.Hosting(parsed, asked);

    protected sealed override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        Target target = FindTarget(parsed);
        string given = parsed.GetRequiredValue(_id);
        if (Resumes)
        {
            (target as HomeTarget)?.RecallDevices(given);
        }

        await using Session session = await Session.Open(target, cancellation);
        string sweep = await session.FindSweep(given);
        await (Resumes ? session.RememberDevices(sweep) : Task.CompletedTask);
        return await Run(parsed, session, sweep, cancellation);
    }

    protected abstract Task<int> Run(ParseResult parsed, Session session, string sweep, CancellationToken cancellation);
}
