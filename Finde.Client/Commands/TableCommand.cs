using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;

namespace Finde.Client.Commands;

internal sealed class TableCommand : SweepCommand
{
    private readonly TableOutput _table;

    public TableCommand()
        : base(
            "table",
            "Print a sweep's table, with what has finished so far.",
            "table last --compare paper --format latex",
            TableOutput.Formats
        ) => _table = new TableOutput(this);

    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        string sweep,
        CancellationToken cancellation
    )
    {
        await _table.Print(parsed, Format(parsed), session, sweep);
        return ExitCode.Done;
    }
}
