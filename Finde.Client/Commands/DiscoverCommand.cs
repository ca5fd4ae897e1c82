using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Silo.Hosting;

namespace Finde.Client.Commands;

internal sealed class DiscoverCommand : ConnectedCommand
{
    private const int MaxNamedColumns = 12;

    private readonly DataFlags _data;
    private readonly TermsFlag _terms;
    private readonly DetachFlag _detach;

    private readonly Option<string[]> _set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Override a setting of the sweep, such as seeds or iterations.",
    };

    public DiscoverCommand()
        : base(
            "discover",
            "Find how many quantities some measurements conserve, and which.",
            "discover examples/species.csv"
        )
    {
        _data = new DataFlags(this);
        _terms = new TermsFlag(this);
        Add(_set);
        _detach = new DetachFlag(this, "Submit to the cluster, print the sweep's id and return.");
    }

    protected override HostingOptions Hosting(ParseResult parsed, DeviceRequest asked) => new(asked);

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        Target target = FindTarget(parsed);
        bool detach = _detach.Read(parsed, target);
        string[] functions = _terms.Read(parsed);
        (Measurements data, string[] warnings) = WithoutRedundantColumns(await _data.Read(parsed, cancellation));
        (SweepPlan plan, DataCatalog files) = DiscoveryPlanner.Begin(
            data,
            functions,
            parsed.GetValue(_set) ?? [],
            warnings,
            target is HomeTarget home ? home.WhyNoGpu : null
        );
        string columns =
            string.Join(", ", data.Columns.Take(MaxNamedColumns)) + (data.Columns.Count > MaxNamedColumns ? ", …" : "");
        ConsoleApp.WriteMessage($"Looking for formulas in {data.Trajectories.Rows} rows of {columns}");

        await using Session session = await Session.Open(target, cancellation);
        await session.Submit(plan, files);
        if (!detach)
        {
            return await SweepWatcher.Follow(
                session,
                plan.Id,
                () => VerdictView.Print(session, plan.Id, Format(parsed)),
                cancellation
            );
        }

        Print(parsed, await session.Call(grains => grains.Sweep(plan.Id).Status()), status => [status.Sweep]);
        await DetachFlag.Leave(session, plan.Id);
        return ExitCode.Done;
    }

    /// <summary>Also prints the warnings.</summary>
    private static (Measurements Data, string[] Warnings) WithoutRedundantColumns(Measurements read)
    {
        var checks = new DataChecks(read);
        IEnumerable<string> doubts = checks
            .Warnings()
            .Select(warning =>
                checks.RedundantColumnWarnings.Contains(warning) ? warning + " It was left out." : warning
            );
        string[] warnings = [.. read.Warnings, .. doubts];
        Array.ForEach(warnings, warning => ConsoleApp.WriteMessage($"Warning: {warning}"));
        return checks.InformativeColumns.Length > 0
            ? (read.SelectColumns(checks.InformativeColumns), warnings)
            : throw new InputException($"{read.Name}: no column changes, so there is no motion to learn from.");
    }
}
