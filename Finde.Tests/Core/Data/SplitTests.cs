using CsCheck;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Core.Systems;
using Finde.Core.Trials;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public sealed class SplitTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void Whole_trajectories_are_held_out_and_the_seed_picks_them()
    {
        Trajectories ten = Simulated.Oscillator().Trajectories;

        static int[] Origins(Trajectories part) => [.. part.Series.Select(series => series.Origin.Value)];

        DataSplit split = DataSplit.InThree(ten, seed: 0);

        Assert.Equal(
            [
                [0, 3, 4, 5, 8, 9],
                [1, 6],
                [2, 7],
            ],
            [Origins(split.Train), Origins(split.Validation), Origins(split.Test)]
        );
        Assert.Equal([3, 8], Origins(DataSplit.InThree(ten, seed: 1).Test));
        Assert.Null(split.Note);
    }

    [Fact]
    public void Whatever_the_lengths_each_row_has_one_role_and_training_keeps_a_fair_share() =>
        Gen.Select(Gen.OneOf(Gen.Int[2, 30], Gen.Int[2, 3000]).Array[1, 12], Gen.Int[0, 9])
            .Where(data => data.Item1.Sum() >= DataSplit.MinRows)
            .Check(500, data =>
            {
                int rows = 0;
                Series Numbered(int length) =>
                    new(
                        [.. Enumerable.Range(0, length).Select(_ => (double)rows++)],
                        [.. Enumerable.Repeat(1.0, length - 1)]
                    );

                DataSplit split = DataSplit.InThree(new Trajectories([.. data.Item1.Select(Numbered)]), data.Item2);

                Series[] parts = [.. split.Train.Series, .. split.Validation?.Series ?? [], .. split.Test.Series];
                Assert.Equal(
                    Enumerable.Range(0, rows),
                    parts.SelectMany(series => series.States).Select(row => (int)row).Order()
                );
                Assert.True(split.Validation is null ? split.Note.Contains("too few") : split.Train.Rows >= 0.3 * rows);
            });

    [Fact]
    public void A_blank_cell_near_the_top_of_a_long_series_costs_one_row_and_not_the_training()
    {
        SweepPlan plan = Plan(Spring(5000, damping: 0, blank: row => row == 2), out DataCatalog files);
        TrialSettings settings = plan.Trials.Single().Settings;

        Dataset data = settings.Data.Load(hash => files.Contents[hash], default);
        var runner = new TrialRunner(TimeProvider.System, hash => files.Contents[hash]);

        Assert.Equal((3001, 999, 999), (data.Train.Rows, data.Validation.Rows, data.Test.Rows));
        Assert.StartsWith("There is one trajectory", plan.Cells[0].SplitNote);
        Assert.Equal(1, runner.Run(settings, "cpu", null, new Recorder(), default).Result.Vpt);
    }

    [Fact]
    public void The_pieces_of_one_decaying_trajectory_do_not_pass_for_independent_series()
    {
        Measurements data = Measurements.Load([Spring(20_000, damping: 0.003, blank: row => row % 200 == 199)]);

        Verdict verdict = Discoveries.Ask(data);

        Assert.Equal((100, 1), (data.Trajectories.Series.Count, data.Whole.Series.Count));
        Assert.Equal(0, verdict.Count ?? 0);
        Assert.Empty(verdict.Formulas);
    }

    [Theory]
    [InlineData("t,x\n0,1.5\n1,2\n2,\n3,4\n4,5\n", null, "1 2 1")]
    [InlineData("t,x\n0,1.5\n1,2\n2,\n3,4\n4,\n5,6\n6,7\n", null, "1 4 1")]
    [InlineData("t,x\n0,1.5\n1,2\n2,\n0,4\n1,5\n", null, "1|1")]
    [InlineData("run,t,x\n1,0,1\n1,1,2\n1,2,\n2,3,4\n2,4,5\n", null, "1|1")]
    [InlineData("x,y\n1,1\n2,4\n3,nan\n4,8\n3,9\n", 0.5, "0.5 1 0.5")]
    [InlineData("x,y\n1,1\n2,4\nnan,nan\n90,8\n91,9\n", 0.5, "0.5|0.5")]
    public void Pieces_keep_their_trajectory_and_their_time_when_stored(string csv, double? dt, string steps)
    {
        Measurements read = Measurements.Load([_folder.Write("a.csv", csv)], new() { Dt = dt });

        Measurements stored = Measurements.FromBytes(read.ToBytes(), "a");

        Assert.Equal(steps, string.Join('|', stored.Whole.Series.Select(series => string.Join(' ', series.Intervals))));
    }

    [Fact]
    public void A_built_in_systems_validation_series_are_its_own()
    {
        Dataset data = Plans.TinyTrial().Data.Generate();

        Assert.Distinct(
            new[] { data.Train, data.Validation, data.Test }
                .SelectMany(part => part.Series)
                .Select(series => series[0][2])
        );
    }

    public void Dispose() => _folder.Dispose();

    private static SweepPlan Plan(string file, out DataCatalog files)
    {
        files = new DataCatalog();
        return SweepPlanner.Plan(
            SweepFile.Parse($"dataset: '{file}'\nseeds: 1\niterations: 2000\nwidth: 16", "sweep", []),
            files: files
        );
    }

    private string Spring(int rows, double damping, Func<int, bool> blank)
    {
        double[][] states =
        [
            .. new ReferenceSolver((u, rate) => (rate[0], rate[1]) = (u[1], -u[0] - damping * u[1]))
                .Simulate([1, 0], 0.05, rows - 1)
                .Chunk(2),
        ];
        IEnumerable<string> lines = states.Select((u, row) => $"{row * 0.05:0.00},{u[0]},{(blank(row) ? "" : u[1])}");
        return _folder.Write("spring.csv", string.Join('\n', lines.Prepend("t,q,p")));
    }
}
