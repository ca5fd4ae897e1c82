using CsCheck;
using Finde.Core.Data;
using Finde.Core.Diagnostics;
using Finde.Core.Engines;
using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Trials;

public class DraftingTests
{
    /// <summary>Long enough to draft past SOAP's warm-up.</summary>
    private static readonly string[] Drafts = ["recipe=fast", $"iterations={Drafting.MinFinalIterations + 130}"];

    [Fact]
    public void The_rates_of_a_polynomial_of_degree_six_are_exact_at_every_row() =>
        Gen.Select(Gen.Int[6, 12], Gen.Int[1, 9], Gen.Int[0, 1000])
            .Check(30, sizes =>
            {
                (int steps, int n, int seed) = sizes;
                const double Dt = 0.2;
                double[][] coefficients = [.. Random(7 * n, seed).Chunk(7)];
                double[] Table(int rows, Func<double, int, double> term) =>
                    [
                        .. from row in Enumerable.Range(0, rows)
                        from column in coefficients
                        select column.Select((factor, power) => factor * term(1 + row * Dt, power)).Sum(),
                    ];
                var series = new Series(
                    Table(steps + 1, (t, power) => Math.Pow(t, power)),
                    [.. Enumerable.Repeat(Dt, steps)]
                );
                var batch = new Batch(steps, n);

                new Trajectories([series]).CopyRates([.. Enumerable.Range(0, steps)], batch);

                Assert.Equal(series.States[..^n], batch.States);
                AssertClose(Table(steps, (t, power) => Dt * power * Math.Pow(t, power - 1)), batch.Increments, 1e-9);
            });

    [Theory]
    [InlineData("dataset=2body", "euler", 1)]
    [InlineData("dataset=fhn", "euler", 1)]
    [InlineData("dataset=2pend dt=0.01", "euler", 1)]
    [InlineData("dataset=2pend", "rk4", 1)]
    [InlineData("dataset=2pend dt=0.25", "rk4", 2)]
    [InlineData("dataset=2body train-steps=6", "midpoint", 1)]
    public void A_draft_fits_rates_only_where_the_series_are_fine_and_long(string overrides, string tableau, int steps)
    {
        TrialSettings settings = TinyTrial([.. Drafts, "train-series=50", "train-steps=500", .. overrides.Split(' ')]);
        Dataset data = settings.Data.Generate();

        DraftLoss draft = Drafting.Choose(data, SolverChoice.For(settings, data));

        Assert.Equal(
            (tableau == "euler", tableau, steps),
            (draft.FitsRates, draft.Solver.Tableau.Name, draft.Solver.Substeps)
        );
    }

    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(1e-3, 0, false)]
    [InlineData(0, 0.1, false)]
    public void Nor_does_it_fit_the_rates_of_noisy_or_uneven_series(double noise, double jitter, bool fitsRates)
    {
        double[] states = [.. Random(200, seed: 1, noise).Select((error, row) => Math.Sin(0.1 * row) + error)];
        var train = new Trajectories([new Series(states, [.. Random(199, seed: 2, jitter).Select(Math.Exp)])]);

        DraftLoss draft = Drafting.Choose(new Dataset(train, train, ["x"]), new(Finde.Core.Solvers.Tableau.Rk4));

        Assert.Equal(fitsRates, draft.FitsRates);
    }

    [Theory]
    [InlineData("iterations=2000")]
    [InlineData("solver=rk4")]
    [InlineData("variant=npm k=1")]
    [InlineData("dataset=2pend base=mechanical")]
    public void A_trial_that_cannot_draft_has_the_key_of_one_that_is_told_not_to(string overrides)
    {
        string Key(params string[] more) => TrialKey.Of(TinyTrial([.. Drafts, .. more]));

        Assert.NotEqual(Key("draft=false"), Key());
        Assert.Equal(Key([.. overrides.Split(' '), "draft=false"]), Key(overrides.Split(' ')));
    }

    [Theory]
    [InlineData("iterations=5000", 3000)]
    [InlineData("iterations=20000", 18_000)]
    [InlineData("iterations=50000", 0)]
    [InlineData("iterations=50000 draft=true", 45_000)]
    [InlineData("iterations=5000 recipe=paper solver=auto", 0)]
    public void The_fast_recipe_drafts_unasked_only_up_to_its_own_longest_training(string overrides, int drafted) =>
        Assert.Equal(drafted, Drafting.Iterations(TinyTrial([.. Drafts, .. overrides.Split(' ')])));

    [Fact]
    public void A_trial_drafts_first_and_ends_on_the_papers_loss_as_does_a_cool_down()
    {
        TrialSettings settings = TinyTrial([.. Drafts, "dataset=2body"]);
        using var training = new Training(settings, settings.Data.Generate());
        using var cooled = new Training(settings, settings.Data.Generate());

        while (!training.HasEnded)
        {
            training.Step();
        }

        cooled.CoolDown(10, default);

        // The midpoint rule has two stages.
        Assert.Equal(130 + 2 * Drafting.MinFinalIterations, training.Engine.Work.Evaluations);
        Assert.Equal(2 * 10, cooled.Engine.Work.Evaluations);
    }

    [Theory]
    [InlineData("2body", "simd", 0)]
    [InlineData("2pend", "simd", 0)]
    [InlineData("2body", "torch", 1e-6)]
    [InlineData("2pend", "torch", 1e-6)]
    public void A_draft_goes_on_from_a_checkpoint_on_either_engine(string dataset, string engine, double tolerance)
    {
        string[] model = [.. Drafts, $"dataset={dataset}", "variant=cfinde", "k=3", "precision=f64"];
        TrialSettings settings = TinyTrial(model);
        Dataset data = settings.Data.Generate();
        static double[] TrainTo(int iteration, Training training)
        {
            while (training.Iteration < iteration)
            {
                training.Step();
            }

            return training.Engine.Parameters;
        }

        using var whole = new Training(settings, data);
        TrainTo(109, whole);
        Checkpoint saved = Checkpoint.Read(whole.Save().ToBytes());
        using var resumed = new Training(TinyTrial([.. model, $"engine={engine}"]), data, resume: saved);

        AssertClose(TrainTo(135, whole), TrainTo(135, resumed), tolerance);
    }

    [Theory]
    [InlineData("2body", "cfinde", "dfinde")]
    [InlineData("2pend", "dfinde", "cfinde")]
    public void The_second_variant_takes_over_the_firsts_draft_and_ends_as_it_would_alone(
        string dataset,
        string first,
        string second
    )
    {
        (Checkpoint Model, int Start, List<byte[]> Drafts) Run(string variant, byte[] checkpoint = null)
        {
            List<int> progress = [];
            var recorder = new Recorder(progress.Add);
            TrialSettings settings = TinyTrial([.. Drafts, $"dataset={dataset}", "k=3", $"variant={variant}"]);
            byte[] model = new TrialRunner(TimeProvider.System)
                .Run(settings, Training.Cpu, checkpoint, recorder, default)
                .Model;
            return (Checkpoint.Read(model), progress[0], recorder.Drafts);
        }

        byte[] draft = Assert.Single(Run(first).Drafts);
        (Checkpoint model, int start, List<byte[]> passedOn) = Run(second, draft);
        (Checkpoint alone, int aloneStart, _) = Run(second);

        Assert.Equal((130, 0), (start, aloneStart));
        Assert.Empty(passedOn);
        Assert.Equal(alone.Parameters, model.Parameters);
        Assert.Equal(alone.Losses, model.Losses);
        Assert.Equal(alone.Model.Shape.Variant, model.Model.Shape.Variant);
    }

    [Theory]
    [InlineData("dataset=fhn")]
    [InlineData("dataset=2pend variant=cfinde k=2")]
    public void A_draft_teaches_a_model_most_of_what_the_papers_loss_would(string overrides)
    {
        TrialSettings settings = TinyTrial([
            .. Drafts,
            "iterations=6000",
            "width=16",
            "train-series=30",
            .. overrides.Split(' '),
        ]);

        double drafted = Recorder.Run(settings).OneStep.Value;
        double undrafted = Recorder.Run(settings with { Draft = false }).OneStep.Value;

        Assert.InRange(drafted / undrafted, 0, 3);
    }

    [Fact]
    public void A_trials_cost_counts_a_drafted_iteration_for_less_and_adds_its_rollouts()
    {
        TrialSettings settings = TinyTrial([.. Drafts, "variant=cfinde", "k=2"]);
        TrialSettings longer = settings with { Data = settings.Data with { TestSteps = 2 * settings.Data.TestSteps } };
        double training = TrialCost.OfTraining(settings, settings.Iterations);

        Assert.True(TrialCost.OfTraining(settings, 100) < TrialCost.OfTraining(settings with { Draft = false }, 100));
        Assert.True(TrialCost.Of(settings) > training);
        Assert.Equal(2 * (TrialCost.Of(settings) - training), TrialCost.Of(longer) - training);
    }

    [Fact]
    public void The_benchmark_counts_each_loss_by_its_share_of_the_iterations()
    {
        TrialSettings settings = TinyTrial([.. Drafts, "dataset=2body", "iterations=2500"]);

        EngineTiming timing = EngineBenchmark.Measure(settings, settings.Data.Generate(), peak: 1, default);

        Assert.Equal(0.2 * 1 + 0.8 * 2, timing.Evaluations, 1e-12);
    }
}
