using CsCheck;
using Finde.Core;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Sweeps;

public class SweepFileErrorTests
{
    [Theory]
    [InlineData("dataset: fhn\nlerning-rate: 1e-3", 2, "unknown key 'lerning-rate'. Did you mean 'learning-rate'?")]
    [InlineData(
        "grid:\n- dataset: fhn\n  variant:\n  - base\n  - dfind",
        5,
        "unknown variant 'dfind'. Did you mean 'dfinde'?"
    )]
    [InlineData("dataset: lorenz", 1, "The choices are 2body, kdv, 2pend, fhn.")]
    [InlineData("dataset: fhn\nvariant: cfinde\nk: 1..4", 3, "k = 4 is too large: the state of fhn has 4 elements")]
    [InlineData("dataset: fhn\nvariant: cfinde", 2, "needs k")]
    [InlineData("dataset: fhn\niterations: 0", 2, "out of range")]
    [InlineData("dataset: fhn\niterations: 2.5", 2, "whole number")]
    [InlineData("dataset: fhn\niterations: 30.000", 2, "whole number")]
    [InlineData("dataset: fhn\nlearning-rate: -1", 2, "out of range")]
    [InlineData("dataset: fhn\nlearning-rate: 0,001", 2, "must be a number")]
    [InlineData("dataset: fhn\nlearning-rate: .nan", 2, "must be a number")]
    [InlineData("dataset: fhn\nseeds: 0", 2, "at least 1")]
    [InlineData("dataset: fhn\nk: 3..1", 2, "is empty")]
    [InlineData("dataset: fhn\nk: []", 2, "is empty")]
    [InlineData("dataset: fhn\nk:", 2, "needs a value")]
    [InlineData("dataset: fhn\nwidth: 8\nWidth: 9", 3, "given twice")]
    [InlineData("dataset: kdv\ndt: 0.1", 2, "out of range")]
    [InlineData("dataset: kdv\nsecond-order: true", 2, "one field")]
    [InlineData("dataset: kdv\ntrain-series: 1000000", 2, "the limit is")]
    [InlineData("dataset: kdv\nbatch: 60000", 2, "GiB")]
    [InlineData("dataset: fhn\nengine: simd\ndevice: cuda", 3, "runs on the CPU")]
    [InlineData("dataset: fhn\nseeds: 100001", 2, "limit of 100,000 trials")]
    [InlineData("dataset: fhn\nseeds: 0..999999999", 2, "limit of 100,000 trials")]
    [InlineData(
        "dataset: fhn\nwidth: 1..1000\nbatch: 1..60000\ndata-seed: 1..50000\niterations: 1..50000",
        3,
        "limit of 100,000 trials"
    )]
    [InlineData("seeds: 2", 1, "no dataset")]
    [InlineData("dataset: fhn\ngrid: 3", 2, "list of blocks")]
    [InlineData("dataset: fhn\nk: [1, 2\nwidth: 3", 2, "not valid YAML")]
    [InlineData("dataset: fhn\nk: [[[[[[[[[[[1]]]]]]]]]]]", 2, "nested")]
    [InlineData("dataset: fhn\nk: &a [1, *a]", 2, "no anchor")]
    [InlineData("dataset: fhn\n---\ndataset: kdv", 2, "second YAML document")]
    [InlineData("# nothing", 1, "empty")]
    [InlineData("dataset: fhn\nlr: 1e-3", 2, "Did you mean 'learning-rate'?")]
    [InlineData("dataset: fhn\nEpochs: 3", 2, "Did you mean 'iterations'?")]
    [InlineData("dataset: fhn\nbatch_size: 3", 2, "Did you mean 'batch'?")]
    [InlineData("dataset: fhn\nwd: 3", 2, "'wd'. The choices are")]
    [InlineData("dataset: fhn\nn_trials: 3", 2, "trials belongs under search")]
    [InlineData("dataset: fhn\nlearning-rate: { min: 1e-4, max: 1, log: true }", 2, "needs a count")]
    [InlineData("dataset: fhn\nwidth: { min: 8, max: 9, step: 2 }", 2, "from 2 to 1,000 values")]
    [InlineData("dataset: fhn\nwidth: { min: 8, max: 99, step: 2, count: 3 }", 2, "not both")]
    [InlineData("dataset: fhn\nwidth: { min: 8, max: 99, step: 1, log: true }", 2, "is a factor")]
    [InlineData("dataset: fhn\nfrom: last", 2, "only with 'finde run'")]
    [InlineData("dataset: fhn\nsearch:\n  trials: 3", 3, "needs a space")]
    [InlineData("dataset: fhn\nsearch:\n  trials: 3\n  width: [8, 9]", 4, "belongs under space")]
    [InlineData("dataset: fhn\ngrid:\n- search: {}", 3, "top level")]
    [InlineData("dataset: fhn\nvalidation-series: 0\nsearch: { space: { width: 8..9 } }", 2, "cannot be 0")]
    [InlineData("dataset: fhn\nwidth: 4\nsearch: { space: { width: 8..9 } }", 2, "also in the search's space")]
    [InlineData("dataset: fhn\ndata-seed: 1..300\nsearch: { space: { width: 8..9 } }", 3, "10,000 candidates")]
    public void A_mistake_is_refused_with_its_line_and_cause(string yaml, int line, string cause)
    {
        string message = Assert.Throws<InputException>(() => Parse(yaml)).Message;

        Assert.StartsWith($"sweep.yaml, line {line}: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("iteration=5", "Did you mean 'iterations'?")]
    [InlineData("iterations", "expected key=value")]
    [InlineData("iterations=30,000", "without commas")]
    [InlineData("width=wide", "whole number")]
    public void A_mistaken_override_is_named(string item, string cause)
    {
        string message = Assert.Throws<InputException>(() => TinyPlan(item)).Message;

        Assert.StartsWith($"--set '{item}': ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void Cuda_is_refused_only_where_no_GPU_can_come()
    {
        SweepFile file = SweepFile.Parse("dataset: fhn\ndevice: cuda", "s.yaml", []);

        Assert.Equal(
            "s.yaml, line 2: device cuda needs a GPU, but there is none.",
            Assert.Throws<InputException>(() => SweepPlanner.Plan(file, () => "there is none.")).Message
        );
        Assert.Equal(DeviceChoice.Cuda, SweepPlanner.Plan(file).Cells[0].Settings.Device);
    }

    [Theory]
    [InlineData("base=hnn", "an HNN needs")]
    [InlineData("second-order=true", "second-order needs")]
    [InlineData("solver=leapfrog", "leapfrog needs")]
    public void What_pairs_positions_with_velocities_refuses_a_state_of_odd_size(string item, string cause)
    {
        TrialSettings settings = TinyTrial(item);

        Assert.StartsWith(cause, SettingsValidator.Find(settings, settings.Shape with { Dimension = 3 }, null)?.Cause);
    }

    [Fact]
    public void Aliases_cannot_multiply_the_work()
    {
        string laughs =
            "dataset: fhn\nk: [&a0 [1, 1]"
            + string.Concat(Enumerable.Range(1, 60).Select(i => $", &a{i} [*a{i - 1}, *a{i - 1}]"))
            + "]";

        Assert.Contains("flat list", Assert.Throws<InputException>(() => Parse(laughs)).Message);
        Assert.Contains(
            "a list of those",
            Assert.Throws<InputException>(() => Parse(laughs.Replace("k:", "known:"))).Message
        );
    }

    [Fact]
    public void A_file_past_the_size_limit_is_refused()
    {
        using var folder = new TempFolder();

        Assert.Contains(
            "limit of 4 MiB",
            Assert
                .Throws<InputException>(() =>
                    SweepFile.Load(folder.Write("big.yaml", new string('#', SweepFile.MaxBytes + 1)), [])
                )
                .Message
        );
    }

    [Fact]
    public void No_mutation_of_a_sweep_file_ends_in_anything_but_a_plan_or_a_clear_refusal()
    {
        const string Sweep =
            "name: x\nseeds: 2\ngrid:\n  - &a\n    dataset: fhn\n    variant: [base, \"cfinde\"]\n    k: "
            + "1..3\n  - { <<: *a, rtol: 1e-3 }\n  - { <<: *a, k: 0, known: [[kirchhoff], [I_C^2 - 1]] }\n";
        const string Marks = "[]{}:,-?&*!|>'\"%@#\\ \t\n\r\0\e.0912ek";
        var edit =
            from at in Gen.Int[0, Sweep.Length - 8]
            from cut in Gen.Int[0, 2]
            from mark in Gen.Int[0, Marks.Length - 1]
            select (at, cut, mark);
        edit.Array[1, 3]
            .Select(edits =>
                edits.Aggregate(Sweep, (text, e) => text.Remove(e.at, e.cut).Insert(e.at, Marks[e.mark].ToString()))
            )
            .Check(3000, text =>
            {
                Exception error = Record.Exception(() => Parse(text));

                Assert.True(
                    error is null
                        || (
                            error is InputException
                            && error.Message.StartsWith("sweep.yaml, line ", StringComparison.Ordinal)
                            && !error.Message.Any(char.IsControl)
                        ),
                    error?.ToString()
                );
            });
    }

    [Theory]
    [InlineData("lr: [1e-3, 1e-2]", "Did you mean 'learning-rate'?")]
    [InlineData("learning-rate: { low: 1e-4, max: 1 }", "Did you mean 'min'?")]
    [InlineData("learning-rate: { min: 1e-4 }", "both min and max")]
    [InlineData("learning-rate: { min: 1, max: 1e-4 }", "must be above its min")]
    [InlineData("learning-rate: { min: 0, max: 1, log: true }", "out of range")]
    [InlineData("learning-rate: { min: [1, 2], max: 3 }", "one value")]
    [InlineData("learning-rate: 1e-3", "at least two values")]
    [InlineData("width: { min: 8.5, max: 64 }", "whole number")]
    [InlineData("width: []", "at least two values")]
    [InlineData("width: [1, 8]", "need a width of at least 2")]
    [InlineData("iterations: [1..999999999]", "more than 1,000 values")]
    [InlineData("optimizer: { min: 1, max: 2 }", "not a number")]
    [InlineData("optimizer: [adam, sgd]", "unknown optimizer 'sgd'")]
    [InlineData("rtol: [1e-3, 1e-5]", "no trial of this sweep uses rtol")]
    [InlineData("k: 1..3", "cannot be searched")]
    [InlineData("dt: [0.1, 0.2]", "cannot be searched")]
    [InlineData("trials: 30", "directly under search")]
    public void A_mistaken_space_is_refused_with_its_line(string entry, string cause) =>
        A_mistake_is_refused_with_its_line_and_cause(
            $"dataset: fhn\nvariant: dfinde\nk: 2\nsearch:\n  space:\n    batch: [8, 16]\n    {entry}",
            7,
            cause
        );

    [Fact]
    public void A_tab_is_reported_at_its_own_line() =>
        Assert.Contains(
            "line 4: this line is indented with a tab",
            Assert
                .Throws<InputException>(() => Plans.Parse("dataset: fhn\ngrid:\n  - variant: dfinde\n\tk: 1\n"))
                .Message
        );
}
