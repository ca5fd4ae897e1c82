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
    private readonly DataFlags _data;
    private readonly TermsFlag _terms;
    private readonly DetachFlag _detach;

    private readonly Option<string[]> _set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Override a setting of the sweep, such as seeds or iterations.",
    };

    private readonly Option<string[]> _check = new("--check")
    {
        HelpName = "FORMULA",
        Description =
            "Test this quantity, and look for no other. Names that are not columns are fitted. May be repeated.",
    };

    private readonly Option<bool> _strict = new("--strict")
    {
        Description = "With --check: exit with 1 unless every check passes.",
    };

    private readonly Option<string[]> _addTerm = new("--add-term")
    {
        HelpName = "EXPRESSION",
        Description = "One more term that formulas may have. May be repeated.",
    };

    private readonly Option<string> _bodies = new("--bodies")
    {
        HelpName = "PATTERN",
        Description =
            "One body's columns in order, such as x,y,vx,vy, where their names do not show the bodies. Or none.",
    };

    private readonly Option<bool> _explain = new("--explain")
    {
        Description = "Also list the nearest misses, and the rule that stopped each.",
    };

    private readonly Option<bool> _noTrain = new("--no-train") { Description = "Formulas only: train no network." };

    public DiscoverCommand()
        : base(
            "discover",
            "Find how many quantities some measurements conserve, and which.",
            "discover examples/species.csv"
        )
    {
        _data = new DataFlags(this);
        _terms = new TermsFlag(this);
        Array.ForEach<Option>([_check, _strict, _addTerm, _bodies, _explain, _noTrain, _set], Add);
        _detach = new DetachFlag(this, "Submit to the cluster, print the sweep's id and return.");
    }

    protected override HostingOptions Hosting(ParseResult parsed, DeviceRequest asked) =>
        Question(parsed) is { Train: true, Checks.Count: 0 } ? new(asked) : base.Hosting(parsed, asked);

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        Target target = FindTarget(parsed);
        bool detach = _detach.Read(parsed, target);
        DiscoveryOptions options = Question(parsed);
        bool isStrict = parsed.GetValue(_strict);
        if (isStrict && options.Checks.Count == 0)
        {
            throw new InputException("--strict says whether the formulas of --check pass, so it needs one.");
        }

        if (isStrict && detach)
        {
            throw new InputException("--strict waits for the answer, so it cannot have --detach.");
        }

        Measurements data = DiscoveryPlanner.Select(await _data.Read(parsed, cancellation), options);
        foreach (string warning in data.Warnings)
        {
            ConsoleApp.WriteMessage($"Warning: {warning}");
        }

        (SweepPlan plan, DataCatalog files) = DiscoveryPlanner.Begin(
            data,
            options,
            target is HomeTarget home ? home.WhyNoGpu : null
        );
        ConsoleApp.WriteMessage(plan.Reading!);

        Verdict? verdict = null;
        async Task Show(ISweepReader sweeps) => verdict = await VerdictView.Print(sweeps, plan.Id, Format(parsed));
        bool Passed() => verdict is { Checks.Length: > 0 } && verdict.Checks.All(check => check.Passed);
        int Judged(int exitCode) => isStrict && !Passed() ? ExitCode.Failed : exitCode;

        if (target is HomeTarget local && await local.TryConclude(plan, files, cancellation))
        {
            await using ISweepReader sweeps = await ISweepReader.Open(target, Name, cancellation);
            await Show(sweeps);
            return Judged(ExitCode.Done);
        }

        await using Session session = await Session.Open(target, cancellation);
        await session.Submit(plan, files);
        if (detach)
        {
            Print(parsed, await session.Call(grains => grains.Sweep(plan.Id).Status()), status => [status.Sweep]);
            await DetachFlag.Leave(session, plan.Id);
            return ExitCode.Done;
        }

        return Judged(await SweepWatcher.Follow(session, plan.Id, () => Show(session), cancellation));
    }

    private DiscoveryOptions Question(ParseResult parsed) =>
        new()
        {
            Checks = parsed.GetValue(_check) ?? [],
            AddedTerms = parsed.GetValue(_addTerm) ?? [],
            Terms = _terms.Read(parsed),
            Bodies = parsed.GetValue(_bodies),
            Explain = parsed.GetValue(_explain),
            Train = !parsed.GetValue(_noTrain),
            Settings = parsed.GetValue(_set) ?? [],
        };
}
