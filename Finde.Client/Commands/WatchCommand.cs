using System.CommandLine;
using Finde.Client.Connections;

namespace Finde.Client.Commands;

internal sealed class WatchCommand : SweepCommand
{
    private readonly TableOutput _table;

    public WatchCommand()
        : base(
            "watch",
            "Follow a sweep to its end, resuming it if it was interrupted.",
            "watch last",
            TableOutput.Formats
        ) => _table = new TableOutput(this);

    protected override bool Resumes => true;

    protected override Task<int> Run(
        ParseResult parsed,
        Session session,
        string sweep,
        CancellationToken cancellation
    ) => _table.Follow(parsed, Format(parsed), session, sweep, cancellation);
}
