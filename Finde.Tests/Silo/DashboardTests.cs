using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Tests.Support;

namespace Finde.Tests.Silo;

public class DashboardTests
{
    [SkippableFact]
    public async Task During_a_sweep_a_browser_shows_the_silos_trial_grains_and_counters()
    {
        string chromium = Tools.Require("a browser", ["chromium", "chromium-browser", "google-chrome"]);
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        SweepPlan plan = Plans.TinyPlan("seeds=5");
        silo.Runner.Held = true;
        await silo.Grains.Catalog().Submit(plan);
        await silo.Until(plan, status => status.Running.Length == 2);
        string page = $"{silo.Setup.Keys.Link(silo.Setup.Dashboard)}#/host/{(await silo.Grains.Scheduler().Nodes())[0].Silo}";

        string text = await Eventually.Get(() => Read(chromium, page, silo.Folder["profile"]), text => text.Contains("TrialGrain 2 "));
        string counters = await Eventually.Get(() => Read(chromium, page + "/counters", silo.Folder["profile"]), text => text.Contains("finde-trials-running 2 "));

        Assert.Contains("SchedulerGrain 1 ", text);
        Assert.All(["finde-trials-queued 3 ", "finde-trials-finished 0 ", "finde-trials-diverged 0 ", "finde-iterations-per-second "], counter => Assert.Contains(counter, counters));
    }

    /// <summary>The page's text once its scripts have run.</summary>
    private static async Task<string> Read(string chromium, string url, string profile)
    {
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
            "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", $"--user-data-dir={profile}", "--virtual-time-budget=3000", "--dump-dom",
            .. Environment.IsPrivilegedProcess ? new[] { "--no-sandbox" } : [],
        ];
        return System.Text.RegularExpressions.Regex.Replace((await new Child(chromium, [.. flags, url]).Ends()).Output, @"(\s|<[^>]*>)+", " ");
    }
}
