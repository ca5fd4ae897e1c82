using System.Text.RegularExpressions;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Silo.Pages;
using Finde.Tests.Support;

namespace Finde.Tests.Silo;

/// <summary>What a browser shows of a silo.</summary>
[Trait("Needs", "Server")]
public class PageTests
{
    private const string Hostile = "<script>alert(1)</script>";

    [SkippableFact]
    public async Task During_a_sweep_the_dashboard_shows_the_silos_trial_grains_and_counters()
    {
        await using Browser browser = await Browser.Start();
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        SweepPlan plan = Plans.TinyPlan("seeds=5");
        silo.Runner.Held = true;
        await silo.Grains.Catalog().Submit(plan);
        await silo.Until(plan, status => status.Running.Length == 2);
        string page =
            $"{silo.Setup.Keys.Link(silo.Setup.Dashboard)}#/host/{(await silo.Grains.Scheduler().Nodes())[0].Silo}";

        await browser.Open(page);
        string text = await browser.Shows("TrialGrain 2 ");
        await browser.Open(page + "/counters");
        string counters = await browser.Shows("finde-trials-running 2 ");

        Assert.Contains("SchedulerGrain 1 ", text);
        Assert.All(
            [
                "finde-trials-queued 3 ",
                "finde-trials-finished 0 ",
                "finde-trials-diverged 0 ",
                "finde-iterations-per-second ",
            ],
            counter => Assert.Contains(counter, counters)
        );
    }

    [SkippableFact]
    public async Task The_live_page_fills_in_without_errors_and_hostile_names_stay_text()
    {
        await using Browser browser = await Browser.Start();
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        var files = new DataCatalog();
        string data = silo.Folder.Write(
            OperatingSystem.IsWindows() ? "b.csv" : "<b>.csv",
            Simulated.Species.ToCsv().Replace("t,x,", $"t,{Hostile},")
        );
        SweepPlan plan = SweepPlanner.Plan(
            SweepFile.Parse(
                $"name: {Hostile}\ndataset: {Path.GetFileName(data)}\nvariant: [base, dfinde]\nk: 1\nseeds: "
                    + "1\nwidth: 8\niterations: 30",
                silo.Folder["sweep.yaml"],
                []
            ),
            files: files
        );
        await Task.WhenAll(files.Contents.Select(file => silo.Grains.Archive().WritePart(file.Key, 0, file.Value)));
        silo.Runner.Contents = files.Contents;
        silo.Runner.Held = true;

        await browser.Open(silo.Setup.Keys.Link(SweepPages.Address(silo.Setup.Dashboard)));
        await browser.Shows("No sweeps yet");
        await silo.Grains.Catalog().Submit(plan with { IsDiscovery = true });
        await browser.Shows(Hostile, "0/2 trials done");
        await browser.Follow("td a");
        string running = await browser.Shows("0/2 trials done, 1 running", "10/30", "local 1 × cpu 1");
        int figuresBefore = await browser.Count("svg");
        silo.Runner.Held = false;
        string finished = await browser.Shows(
            "Finished 2/2 trials done",
            "The drift of the invariants that dFINDE",
            "local cpu"
        );
        await silo.Grains.Sweep(plan.Id).Conclude(new Verdict(1, Hostile, [], 0, []));
        await browser.Shows($"At least 1 conserved quantity. {Hostile}");

        // The one invariant is linear, so dFINDE waits for the base model's training.
        Assert.Matches(@"base seed 0 10/30 \d\.\de-?\d+ local cpu", running);
        Assert.Equal((0, 6), (figuresBefore, await browser.Count("svg")));
        Assert.Matches(@"\+ dFINDE 1 \S+ \[\S+, \S+\] \d\.\d{3} \[", finished);
        Assert.True(
            Regex.Count(finished, Regex.Escape(Hostile)) >= 5,
            "The name should stand in the heading and the sweep file, and the column's on the axes."
        );
        Assert.Equal(
            (1, 0, 1),
            (
                await browser.Count("script"),
                await browser.Count("h3 b, th b"),
                await browser.Count("nav a[href='/dashboard/']")
            )
        );
        Assert.Empty(browser.Errors);
    }

    [SkippableFact]
    public async Task The_page_that_run_links_to_is_complete_after_the_embedded_silo_has_gone()
    {
        Tools.RequireSignals();
        await using Browser browser = await Browser.Start();
        using var folder = new TempFolder();
        string sweep = folder.Write("sweep.yaml", Plans.Tiny);

        // The process stands still from when it has printed the link until the browser is asking for the page.
        using Child run = Child.Finde("run", sweep, "--set", "seeds=300", "--slots", "1", "--home", folder["home"]);
        await run.Says("Dashboard: ");
        await run.Signal("STOP");
        Task opening = browser.Open(Regex.Match(run.Error, "Live page: (.*)").Groups[1].Value);
        await Eventually.Get(() => Task.FromResult(browser.Requests.Count), count => count > 0);
        await run.Signal("CONT");
        await Task.WhenAll(opening, run.Ends());

        Assert.DoesNotContain(
            "does not answer",
            await browser.Shows("Finished 300/300 trials done", "How the error grows")
        );
        Assert.Empty(browser.Errors);
    }
}
