using System.Security.Cryptography;
using Finde.Core.Engines;
using Finde.Core.Serialization;
using Finde.Core.Solvers;
using Finde.Core.Trials;
using Finde.Tests.Support;
using Microsoft.Extensions.Time.Testing;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Trials;

public class TrialRunnerTests
{
    private readonly TrialRunner _runner = new(TimeProvider.System);

    public static TheoryData<string, string> EnginesAndSettings =>
        Every.Pair(
            ["simd", "torch"],
            ["variant=cfinde k=2 rtol=1e-10 precision=f64", "variant=dfinde k=2 recipe=fast", "dataset=2pend"]
        );

    [Theory]
    [MemberData(nameof(EnginesAndSettings))]
    public void A_trial_that_is_stopped_and_resumed_ends_with_exactly_the_same_numbers(string engine, string overrides)
    {
        TrialSettings settings = TinyTrial([$"engine={engine}", .. overrides.Split(' ')]);
        (TrialResult expected, byte[] expectedModel) = _runner.Run(settings, "cpu", null, new Recorder(), default);

        byte[] checkpoint = StopAt(23, settings, StopAt(7, settings, null));
        List<int> progress = [];
        (TrialResult resumed, byte[] model) = _runner.Run(
            settings,
            "cpu",
            checkpoint,
            new Recorder(progress.Add),
            default
        );

        Assert.Equal(23, Checkpoint.Read(checkpoint).Iteration);
        Assert.Equal(Enumerable.Range(23, settings.Iterations - 22), progress);
        Assert.Equal(
            (engine, expected.OneStep.Value, expected.Vpt),
            (resumed.Engine, resumed.OneStep.Value, resumed.Vpt)
        );
        Assert.Equal(Checkpoint.Read(expectedModel).Parameters, Checkpoint.Read(model).Parameters);
        Assert.Equal(Checkpoint.Read(expectedModel).Losses, Checkpoint.Read(model).Losses);
    }

    [Fact]
    public void Checkpoints_come_early_and_then_well_within_thirty_seconds()
    {
        var clock = new FakeTimeProvider();
        var recorder = new Recorder(iteration => clock.Advance(TimeSpan.FromSeconds(iteration > 0 ? 1 : 0)));

        new TrialRunner(clock).Run(TinyTrial("iterations=70"), "cpu", null, recorder, default);

        Assert.Equal(
            [2, 6, 14, 29, 44, 59, 70],
            recorder.Checkpoints.Select(bytes => Checkpoint.Read(bytes).Iteration)
        );
    }

    [Fact]
    public void A_damaged_checkpoint_costs_time_and_nothing_else()
    {
        byte[] checkpoint = StopAt(7, TinyTrial(), null);
        checkpoint[^100] ^= 1;
        var recorder = new Recorder();

        Assert.Equal(
            Recorder.Run(TinyTrial()).OneStep,
            _runner.Run(TinyTrial(), "cpu", checkpoint, recorder, default).Result.OneStep
        );
        Assert.Contains("damaged", Assert.Single(recorder.Warnings));
    }

    [Fact]
    public void A_checkpoint_of_a_newer_format_is_refused()
    {
        byte[] checkpoint = StopAt(7, TinyTrial(), null);
        checkpoint[8] = 3;
        SHA256.HashData(checkpoint.AsSpan(..^32)).CopyTo(checkpoint.AsSpan(^32));

        Assert.Contains("upgrade", Assert.Throws<NewerFormatException>(() => Checkpoint.Read(checkpoint)).Message);
    }

    [Theory]
    [InlineData("simd", "solver=rk4", "SingularProjection")]
    [InlineData("torch", "solver=rk4", "SingularProjection")]
    [InlineData("simd", "rtol=1e-15", "StepUnderflow")]
    public void A_breakdown_is_a_result_with_its_iteration_and_cause(string engine, string solver, string cause)
    {
        TrialResult result = Recorder.Run(
            TinyTrial($"engine={engine}", solver, "atol=1e-30", "variant=cfinde", "k=3", "learning-rate=1e5")
        );

        Assert.Equal((Enum.Parse<Breakdown>(cause), null, null), (result.Divergence.Cause, result.OneStep, result.Vpt));
        Assert.Contains($"at iteration {result.Divergence.Iteration}:", result.Divergence.Describe(TinyTrial()));
        Assert.InRange(result.Divergence.Iteration, 1, 3);
    }

    [Fact]
    public void The_torch_engine_leaves_no_tensor_behind()
    {
        long Live() => TorchSharp.DisposeScopeManager.Statistics.ThreadTotalLiveCount;
        TrialSettings settings = TinyTrial("engine=torch", "variant=dfinde", "k=1", "optimizer=soap");
        Recorder.Run(settings);
        long before = Live();
        List<long> during = [];

        _runner.Run(settings, "cpu", null, new Recorder(_ => during.Add(Live())), default);

        Assert.Single(during.Distinct());
        Assert.Equal(before, Live());
    }

    [Theory]
    [InlineData("solver=rk4", 0)]
    [InlineData("solver=dopri5", 1)]
    public void The_torch_engine_waits_for_its_device_only_to_control_the_step(string solver, int waits)
    {
        TrialSettings settings = TinyTrial(
            "engine=torch",
            "variant=cfinde",
            "k=1",
            "optimizer=soap",
            "rtol=0.1",
            "iterations=100",
            solver
        );
        using var training = new Training(settings, settings.Data.Generate());
        training.Step();
        EngineWork before = training.Engine.Work;
        var control = new StepControl(training.Solver);

        for (int iteration = 1; iteration <= 30; iteration++)
        {
            training.Engine.ComputeGradient(iteration, ref control);
            training.Engine.Update(OptimizerStep.At(Optimizer.Soap, 1e-3, iteration, 100));
        }

        Assert.Equal(30 * waits, training.Engine.Work.Since(before).Synchronizations);
    }

    private byte[] StopAt(int iteration, TrialSettings settings, byte[]? checkpoint)
    {
        using var stop = new CancellationTokenSource();
        var recorder = new Recorder(done =>
        {
            if (done == iteration)
            {
                stop.Cancel();
            }
        });
        Assert.ThrowsAny<OperationCanceledException>(() =>
            _runner.Run(settings, "cpu", checkpoint, recorder, stop.Token)
        );
        return recorder.Checkpoints[^1];
    }
}
