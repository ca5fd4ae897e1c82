using System.Text.Json.Nodes;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Trials;

/// <summary>
/// Ties trials' keys and scores to the numerics version. Golden/trials.json holds what release 1.0.0 gives. If a case
/// fails, stored results would be reused for other numbers: undo the change, or raise the version.
/// </summary>
public class PinnedTrialTests
{
    private const string Sweep = "width: 8\nbatch: 16\niterations: 120\nseeds: [3]\nvalidation-series: 0";

    private static readonly string[] GeneratedSizes =
    [
        "train-series=12",
        "train-steps=60",
        "test-series=2",
        "test-steps=60",
    ];

    private static readonly JsonArray Pinned = GoldenFiles.Read("trials.json").AsArray();

    public static TheoryData<string> Cases => [.. Pinned.Select(trial => (string)trial["settings"])];

    [Fact]
    public void The_pinned_trials_are_those_of_this_numerics_version() => Assert.Equal(1, TrialKey.NumericsVersion);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_trial_has_the_key_and_the_scores_that_it_had_in_the_first_release(string settings)
    {
        JsonNode pinned = Pinned.Single(trial => (string)trial["settings"] == settings);
        var files = new DataCatalog();
        PlannedTrial trial = Plan(settings, files).Trials.Single();

        var runner = new TrialRunner(TimeProvider.System, hash => files.Contents[hash]);
        // That release trained a CHNN on torch.
        bool wasChnn = trial.Settings.Base == BaseModel.Chnn;
        TrialSettings asPinned = wasChnn ? trial.Settings with { Engine = EngineChoice.Torch } : trial.Settings;
        TrialResult result = runner.Run(asPinned, "cpu", null, new Recorder(), default).Result;

        // The platform's exp and log may differ in the last bit, and libtorch's sums in their order.
        double tolerance = result.Engine == "simd" ? 1e-12 : 1e-6;
        Assert.Equal((string)pinned["key"], trial.Id);
        Assert.Equal((string)pinned["engine"], result.Engine);
        Assert.Equal(1, result.OneStep.Value / (double)pinned["oneStep"], tolerance);
        Assert.Equal((double)pinned["vpt"], result.Vpt.Value, 1e-12);
    }

    /// <summary>With Adam, since the engines' eigensolvers give SOAP different bases.</summary>
    [Fact]
    public void A_CHNN_now_trains_on_simd_to_the_score_that_torch_gives()
    {
        TrialSettings settings = Plan("dataset=2pend base=chnn precision=f64 optimizer=adam", new DataCatalog())
            .Trials.Single()
            .Settings;

        TrialResult result = Recorder.Run(settings);
        TrialResult reference = Recorder.Run(settings with { Engine = EngineChoice.Torch });

        Assert.Equal("simd", result.Engine);
        Assert.Equal(1, result.OneStep.Value / reference.OneStep.Value, 1e-9);
    }

    [Theory]
    [InlineData("recipe=paper dataset=fhn variant=dfinde k=2")]
    [InlineData("recipe=fast dataset=2body base=hnn variant=cfinde k=3")]
    public void Validation_series_leave_a_built_in_systems_scores_as_they_were(string settings)
    {
        JsonNode pinned = Pinned.Single(trial => (string)trial["settings"] == settings);

        TrialResult result = Recorder.Run(
            Plan(settings + " validation-series=3", new DataCatalog()).Trials.Single().Settings
        );

        Assert.Equal(1, result.OneStep.Value / (double)pinned["oneStep"], 1e-12);
        Assert.Equal((double)pinned["vpt"], result.Vpt.Value, 1e-12);
        Assert.NotEqual(result.OneStep.Value, result.Validation.OneStep.Value);
    }

    private static SweepPlan Plan(string settings, DataCatalog files)
    {
        string[] overrides = settings.Split(' ');
        string file = Array.Find(overrides, item => item.EndsWith(".csv", StringComparison.Ordinal));
        string[] data = file is null ? GeneratedSizes : [$"dataset=\"{GoldenFiles.PathOf(file.Split('=')[1])}\""];
        return SweepPlanner.Plan(SweepFile.Parse(Sweep, "pinned.yaml", [.. overrides, .. data]), files: files);
    }
}
