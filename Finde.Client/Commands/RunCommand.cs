using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Silo.Hosting;

namespace Finde.Client.Commands;

internal sealed class RunCommand : ConnectedCommand
{
    private readonly Argument<string> _source = new("PRESET|FILE")
    {
        Description = $"A sweep file, or one of {string.Join(", ", SweepFile.Presets)}.",
    };
    private readonly Option<string[]> _set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Override a setting everywhere. May be repeated.",
    };
    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Check the sweep and list its cells; train nothing.",
    };

    private readonly DetachFlag _detach;
    private readonly TableOutput _table;

    public RunCommand()
        : base(
            "run",
            "Run a sweep, or resume it, and print its table.",
            "run quickstart --set seeds=5 --set learning-rate=[3e-3,1e-2]",
            TableOutput.Formats
        )
    {
        Add(_source);
        Add(_set);
        Add(_dryRun);
        _detach = new DetachFlag(this, "Submit to the cluster, print the sweep's id and return.");

        _table = new TableOutput(this);
    }

    protected override HostingOptions Hosting(ParseResult parsed, DeviceRequest asked) => new(asked);

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        Target target = FindTarget(parsed);
        bool detach = _detach.Read(parsed, target);
        var files = new DataCatalog
        {
            FindFormulas = (data, seed) => Pipeline.KnownFormulas(data, seed, cancellation),
            OnProgress = ConsoleApp.WriteMessage,
        };
        SweepFile file = SweepFile.Load(parsed.GetRequiredValue(_source), parsed.GetValue(_set) ?? []);
        await using Session? early = file.Sources.Any() ? await Session.Open(target, cancellation) : null;
        await (early?.FindSources(file, files) ?? Task.CompletedTask);
        SweepPlan plan = SweepPlanner.Plan(file, target is HomeTarget home ? home.WhyNoGpu : null, files);
        Array.ForEach(plan.Reading?.Split('\n') ?? [], ConsoleApp.WriteMessage);
        files.Warnings.ForEach(warning => ConsoleApp.WriteMessage($"Warning: {warning}"));
        if (parsed.GetValue(_dryRun))
        {
            Print(parsed, PlanView.Of(plan), PlanView.Lines);
            return ExitCode.Done;
        }

        await using Session? late = early is null ? await Session.Open(target, cancellation) : null;
        Session session = (early ?? late)!;
        await session.Submit(plan, files);
        if (detach)
        {
            Print(parsed, await session.Call(grains => grains.Sweep(plan.Id).Status()), status => [status.Sweep]);
            await DetachFlag.Leave(session, plan.Id);
            return ExitCode.Done;
        }

        if (target is HomeTarget && !session.Connection.IsHost)
        {
            ConsoleApp.WriteMessage("Joined the finde that is already running in this home, and sharing its slots.");
        }

        return await _table.Follow(parsed, Format(parsed), session, plan.Id, cancellation);
    }
}
