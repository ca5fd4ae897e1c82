using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Reports.Tables;

namespace Finde.Client.Commands;

internal sealed class LossesCommand()
    : SweepCommand(
        "losses",
        "Print a sweep's loss curves, a row for each point.",
        "losses last --format csv",
        ["csv", "json"]
    )
{
    /// <summary>Each trial's model is read for its curve, and a call must end well within Orleans' timeout.</summary>
    private const int TrialsPerCall = 200;

    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        string sweep,
        CancellationToken cancellation
    )
    {
        SweepReport report = await session.Call(grains => grains.Sweep(sweep).Report());
        Dictionary<string, LossPoint[]> curves = [];
        foreach (PlannedTrial[] trials in report.Plan.Trials.Chunk(TrialsPerCall))
        {
            foreach (
                (PlannedTrial trial, LossPoint[] curve) in trials.Zip(
                    await session.Call(grains => grains.Archive().LossCurves(trials))
                )
            )
            {
                curves[trial.Id] = curve;
            }
        }

        Records losses = TrialRecords.Losses(report.Table, curves);
        await Console.Out.WriteAsync(Format(parsed) == "json" ? losses.ToJson() : losses.ToCsv());

        int missing = curves.Values.Count(curve => curve.Length == 0);
        if (missing > 0)
        {
            ConsoleApp.WriteMessage(
                $"{missing} of {curves.Count} trials have no curve: they have not ended, or diverged at once."
            );
        }

        return ExitCode.Done;
    }
}
