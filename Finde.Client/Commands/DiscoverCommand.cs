using System.CommandLine;
using System.Text.Json.Nodes;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Engines;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Reports.Tables;

namespace Finde.Client.Commands;

internal sealed class DiscoverCommand : ConnectedCommand
{
    /// <summary>Settings that the rounds decide.</summary>
    private static readonly string[] Reserved =
    [
        "dataset",
        "k",
        "known",
        "dt",
        .. Setting.Reading.Select(setting => setting.Name),
    ];

    private readonly DataFlags _data;
    private readonly TermsFlag _terms;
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
    }

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        Target target = FindTarget(parsed);
        string[] functions = _terms.Read(parsed);
        string[] overrides = parsed.GetValue(_set) ?? [];
        if (
            Array.Find(overrides, item => Reserved.Contains(Setting.Normalize(item.Split('=')[0].Trim()))) is
            { } reserved
        )
        {
            throw new InputException(
                $"--set {reserved.Quoted()}: discover chooses k itself, and has flags for reading the data."
            );
        }

        Measurements read = await _data.Read(parsed, cancellation);
        var checks = new DataChecks(read);
        string[] warnings =
        [
            .. read.Warnings,
            .. checks
                .Warnings()
                .Select(warning =>
                    checks.RedundantColumnWarnings.Contains(warning) ? warning + " It was left out." : warning
                ),
        ];
        Array.ForEach(warnings, warning => ConsoleApp.WriteMessage($"Warning: {warning}"));
        Measurements data =
            checks.InformativeColumns.Length > 0
                ? read.SelectColumns(checks.InformativeColumns)
                : throw new InputException($"{read.Name}: no column changes, so there is no motion to learn from.");

        var files = new DataCatalog(data);
        SweepFile Sweep(int topK) =>
            SweepFile.Parse(
                $"dataset: {DataCatalog.InMemory}\nvariant: [base, dfinde]\nk: 1..{topK}\nseeds: 3",
                "discover",
                [
                    $"name=discover {Path.GetFileNameWithoutExtension(data.Name[..Math.Min(data.Name.Length, 80)])}",
                    .. overrides,
                ]
            );
        int dataSeed = (int?)
            Sweep(1).Blocks[0].Values.FirstOrDefault(entry => entry.Key.Name == "data-seed").Value?[0].Value
            ?? 0;

        ConsoleApp.WriteMessage(
            $"Looking for formulas in {checks.Rows} rows of "
                + $"{string.Join(", ", data.Columns.Take(12))}{(data.Columns.Count > 12 ? ", …" : "")}"
        );
        InvariantDiscovery discovery = await Task.Run(
                () => new InvariantDiscovery(data, functions, dataSeed, cancellation),
                cancellation
            )
            .WaitAsync(cancellation);
        Verdict Conclude() => discovery.Conclude(cancellation) with { Warnings = warnings };
        (SweepTable? table, Verdict verdict) = discovery.WhyInconclusive is not null
            ? (null, Conclude())
            : await Train(
                discovery,
                topK =>
                    SweepPlanner.Plan(
                        Sweep(topK),
                        target is HomeTarget ? EngineRegistry.Torch.WhyNoGpu : null,
                        files
                    ) with
                    {
                        IsDiscovery = true,
                    },
                Conclude,
                files,
                target,
                cancellation
            );

        int best = verdict
            .Evidence.Where(evidence => evidence.K <= verdict.Count)
            .Select(evidence => evidence.K)
            .DefaultIfEmpty()
            .Max();
        string? trial = table is null
            ? null
            : (table with { Cells = [.. table.Cells.Where(cell => cell.K == best)] })
                .BestTrials()
                .FirstOrDefault()
                .Trial?.Id;
        Print(
            parsed,
            new
            {
                verdict.Count,
                verdict.Reason,
                verdict.Formulas,
                verdict.Noise,
                verdict.Evidence,
                trial,
                warnings,
                table = table is null ? null : JsonNode.Parse(JsonTable.Render(table, new())),
            },
            _ => VerdictView.Lines(verdict, table, trial, target.Flags)
        );
        return ExitCode.Done;
    }

    /// <summary>
    /// Sweeps K upwards in rounds. Each round's sweep holds the last one's trials and more, and replaces it once it has
    /// finished.
    /// </summary>
    private static async Task<(SweepTable?, Verdict)> Train(
        InvariantDiscovery discovery,
        Func<int, SweepPlan> planUpTo,
        Func<Verdict> conclude,
        DataCatalog files,
        Target target,
        CancellationToken cancellation
    )
    {
        SweepPlan plan = planUpTo(discovery.MaxK);
        await using Session session = await Session.Open(target, cancellation);
        string? superseded = null;
        for (int weighed = 0; ; (superseded, plan) = (plan.Id, planUpTo(discovery.MaxK)))
        {
            SweepTable table = await Finish(session, plan, files, cancellation);
            if (superseded is not null)
            {
                await session.Call(grains => grains.Catalog().Delete(superseded));
            }

            for (int top = discovery.MaxK; weighed < top; )
            {
                int k = ++weighed;
                LoadedModel?[] models = await Task.WhenAll(
                    table
                        .Cells.Where(cell => cell.K == k)
                        .SelectMany(cell => cell.Trials)
                        .DefaultIfEmpty()
                        .Select(async row => row?.State == TrialState.Finished ? await session.Model(row.Id) : null)
                );
                discovery.AddModels(k, models);
                Array.ForEach(models, model => model?.Dispose());
            }

            if (discovery.MaxK <= weighed)
            {
                Verdict verdict = conclude();
                await session.Call(grains => grains.Sweep(table.Sweep).Conclude(verdict));
                await session.WaitForLivePages();
                return (table, verdict);
            }
        }
    }

    private static async Task<SweepTable> Finish(
        Session session,
        SweepPlan plan,
        DataCatalog files,
        CancellationToken cancellation
    )
    {
        await session.Submit(plan, files);
        return await SweepWatcher.Watch(session, plan.Id, cancellation) == SweepState.Finished
            ? await session.Call(grains => grains.Sweep(plan.Id).Table())
            : throw new OperationException(
                $"The sweep did not finish. Run 'finde retry {plan.Id}{session.Target.Flags}', "
                    + "and then this command again."
            );
    }
}
