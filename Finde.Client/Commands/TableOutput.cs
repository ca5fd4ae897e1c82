using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.Core;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Reports.Tables;

namespace Finde.Client.Commands;

/// <summary>What the commands that end in a table share.</summary>
internal sealed class TableOutput
{
    private readonly Option<string> _compare = new("--compare")
    {
        Description = "Set the paper's published figure beside each cell.",
    };

    private readonly Option<bool> _intervals = new("--intervals")
    {
        Description = "Print each cell's 95% interval too. JSON, CSV and reports always have it.",
    };

    public TableOutput(Command command)
    {
        command.Add(_compare.AcceptOnlyFromAmong("paper"));
        command.Add(_intervals);
    }

    public static string[] Formats => [.. TableFormat.All.Select(format => format.Name)];

    public bool Compares(ParseResult parsed) => parsed.GetValue(_compare) is not null;

    public async Task Print(ParseResult parsed, string format, ISweepReader sweeps, string sweep)
    {
        SweepTable table = await sweeps.Table(sweep);
        if (table.Cells.Length == 0 && format is not ("json" or "csv"))
        {
            throw new InputException(
                $"The discovery {sweep} has trained no models, so it has no table. "
                    + $"'finde watch {sweep}{sweeps.Target.Flags}' prints its verdict."
            );
        }

        var options = new TableOptions(
            Compares(parsed),
            Terminal.OutputWidth,
            Terminal.OutputIsStyled,
            parsed.GetValue(_intervals)
        );
        await Console.Out.WriteAsync(TableFormat.Named(format).Render(table, options));
    }

    /// <summary>
    /// Shows progress until the sweep ends. Then it prints the table, or as text and JSON a discovery's verdict.
    /// Returns the exit code.
    /// </summary>
    public async Task<int> Follow(
        ParseResult parsed,
        string format,
        Session session,
        string sweep,
        CancellationToken cancellation
    )
    {
        bool endsInVerdict =
            format is "text" or "json" && (await session.Call(grains => grains.Sweep(sweep).Status())).IsDiscovery;

        Task Results() =>
            endsInVerdict ? VerdictView.Print(session, sweep, format) : Print(parsed, format, session, sweep);

        return await SweepWatcher.Follow(session, sweep, Results, cancellation);
    }
}
