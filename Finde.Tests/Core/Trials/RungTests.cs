using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Trials;

public class RungTests
{
    private static readonly TrialRunner Runner = new(TimeProvider.System);

    [Theory]
    [InlineData("recipe=paper", "variant=cfinde", "k=2")]
    [InlineData("recipe=fast", "variant=dfinde", "k=2")]
    [InlineData("recipe=fast", "variant=dfinde", "k=1")]
    [InlineData("recipe=fast", "engine=torch")]
    public void A_candidate_that_passes_every_rung_ends_with_the_weights_and_scores_of_an_uninterrupted_trial(
        params string[] model
    )
    {
        TrialSettings settings = TinyTrial([.. model, "iterations=270"]);
        (TrialResult whole, byte[] expected) = Runner.Run(settings, Training.Cpu, null, new Recorder(), default);
        int steps = 0;
        var counter = new Recorder(_ => steps++);

        (TrialResult Result, byte[] Model) rung = default;
        foreach (int iteration in new[] { 30, 90, 270 })
        {
            rung = Runner.Run(settings with { ScoreAt = iteration }, Training.Cpu, rung.Model, counter, default);
            Assert.Equal((null, null), (rung.Result.OneStep, rung.Result.Vpt));
        }

        Assert.Equal(270 + Rungs.Count, steps);
        Assert.Equal(whole.Validation, rung.Result.Validation);
        Assert.Equal(Checkpoint.Read(expected).Parameters, Checkpoint.Read(rung.Model).Parameters);
        Assert.Equal(Checkpoint.Read(expected).Losses, Checkpoint.Read(rung.Model).Losses);
    }

    [Fact]
    public void The_cool_down_shows_what_a_large_rate_has_learned()
    {
        TrialSettings settings = TinyTrial(
            "recipe=fast",
            "iterations=4500",
            "learning-rate=0.05",
            "train-series=50"
        ) with
        {
            ScoreAt = 1500,
        };
        var data = settings.Data.Generate();

        (TrialResult cooled, byte[] paused) = Runner.Run(settings, Training.Cpu, null, new Recorder(), default);
        using var asItStands = new Training(settings, data, Training.Cpu, Checkpoint.Read(paused));

        Assert.InRange(
            cooled.Validation.OneStep.Value,
            0,
            Evaluation.Run(asItStands, settings, data, default).Validation.OneStep.Value / 2
        );
    }
}
