using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Reports.Pages;
using Finde.Tests.Support;

namespace Finde.Tests.Grains;

[Trait("Needs", "Server")]
public class DiscoveryTests
{
    private static readonly string[] Brief = ["iterations=100", "seeds=1"];

    [Fact]
    public async Task A_discovery_resumes_after_a_restart_and_is_not_disturbed_by_another()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan first = await Submit(silo, Simulated.Species);
        SweepPlan second = await Submit(silo, Simulated.Oscillator());

        await silo.Restart();
        await silo.Grains.Sweep(first.Id).Resume();
        await silo.Grains.Sweep(second.Id).Resume();
        SweepTable[] tables = [await silo.End(first), await silo.End(second)];

        // The oscillator has a position and a velocity, so it also gets a mechanical model.
        Assert.Equal(
            [(SweepState.Finished, 2), (SweepState.Finished, 3)],
            tables.Select(table => (table.State, table.Cells.Length))
        );
        Assert.Equal([first.Id, second.Id], await silo.Grains.Catalog().List());
        Assert.Equal(2, (await silo.Grains.Sweep(first.Id).Report()).Verdict.Count);
        Assert.Equal(1, (await silo.Grains.Sweep(second.Id).Report()).Verdict.Count);
        Assert.Equal(first.Id, (await Submit(silo, Simulated.Species)).Id);
    }

    [Fact]
    public async Task A_cancelled_discovery_has_no_verdict_until_it_is_retried()
    {
        // With no slots, it cannot get past its training.
        await using LocalSilo silo = await LocalSilo.Start();
        SweepPlan plan = await Submit(silo, Simulated.Oscillator());
        ISweepGrain sweep = silo.Grains.Sweep(plan.Id);
        await silo.Until(plan, status => status.Trials.Total > 0);

        await sweep.Cancel();
        SweepReport cancelled = await sweep.Report();
        await sweep.Retry();

        Assert.Equal((SweepState.Cancelled, null), (cancelled.Table.State, cancelled.Verdict));
        Assert.Equal(SweepState.Running, (await sweep.Status()).State);
    }

    [Fact]
    public async Task Data_that_cannot_tell_still_gets_a_report_and_leaves_with_its_sweep()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan plan = await Submit(silo, Simulated.Oscillator().SelectColumns([0]));

        await silo.End(plan);
        string page = new ReportPage(await silo.Grains.Sweep(plan.Id).Report()).Render([]);
        await silo.Grains.Catalog().Delete(plan.Id);

        Assert.All(["The data cannot tell.", "One column", "<svg"], part => Assert.Contains(part, page));
        Assert.Equal(0, await silo.Grains.Archive().CountParts(plan.Discovery.Content));
    }

    private static async Task<SweepPlan> Submit(LocalSilo silo, Measurements data)
    {
        (SweepPlan plan, DataCatalog files) = DiscoveryPlanner.Begin(
            data,
            new() { Terms = [], Settings = Brief },
            null
        );
        silo.Runner.Contents[plan.Discovery.Content] = files.Contents[plan.Discovery.Content];
        await silo.Grains.Archive().WritePart(plan.Discovery.Content, 0, files.Contents[plan.Discovery.Content]);
        await silo.Grains.Catalog().Submit(plan);
        return plan;
    }
}
