using System.Text.Json.Nodes;
using System.Xml.Linq;
using Finde.Tests.Support;
using SkiaSharp;

namespace Finde.Tests.Client;

[Trait("Needs", "Server")]
public class ReportCommandTests
{
    [SkippableFact]
    public async Task The_report_of_a_discovery_begins_with_its_verdict_and_needs_no_other_file()
    {
        await using Browser browser = await Browser.Start();
        using var folder = new TempFolder();
        string file = folder.Write(
            "spring.csv",
            Simulated.Oscillator().ToCsv().Replace("t,q,", "t,q (<img src=x onerror=alert`1`>),")
        );
        await Child
            .Finde("discover", file, "--set", "iterations=200", "--set", "seeds=1", "--home", folder["home"])
            .Ends();

        await Child.Finde("report", "last", "-o", folder["report.html"], "--home", folder["home"]).Ends();

        await browser.Open(new Uri(folder["report.html"]).AbsoluteUri);
        string text = await browser.Shows("To repeat it");
        Assert.Matches(
            @"UTC\. Exactly 1 conserved quantity\. Formula Value Drift .*(2\*q\^2 \+ v\^2|q\^2 \+ 0\.5\*v\^2) .* The data .*q \(<img src=x.* Models .*The drift of the formulas that were found",
            text
        );
        Assert.Equal((12, 0), (await browser.Count("svg"), await browser.Count("script, img")));
        Assert.Empty(browser.Errors);
        Assert.Single(browser.Requests, url => !url.StartsWith("data:", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task The_demo_prints_the_drift_and_saves_its_figures_as_SVG_and_PNG()
    {
        Skip.If(
            SKFontManager.Default.FontFamilyCount == 0 && Environment.GetEnvironmentVariable("CI") != "true",
            "This test needs an installed font."
        );
        using var folder = new TempFolder();

        JsonNode demo = JsonNode.Parse(
            (
                await Child
                    .Finde(
                        "demo",
                        "mass-spring",
                        "--steps",
                        "500",
                        "-o",
                        folder["demo.html"],
                        "--figures",
                        folder["figures"],
                        "--format",
                        "json"
                    )
                    .Ends()
            ).Output
        );

        Assert.Equal(
            ["dfinde", "dfinde"],
            demo["runs"]
                .AsArray()
                .Where(run => (double)run["energyDrift"] < 1e-14)
                .Select(run => (string)run["variant"])
        );
        Assert.Equal("{http://www.w3.org/2000/svg}svg", XElement.Load((string)demo["figures"][0]).Name);
        using SKBitmap png = SKBitmap.Decode((string)demo["figures"][1]);
        Assert.Equal((2000, 1200), (png.Width, png.Height));
        Assert.Contains(SKColor.Parse("#0072B2"), png.Pixels);
    }
}
