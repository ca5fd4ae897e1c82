using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Sweeps;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public class PreprocessingTests
{
    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(0.01, 0.001)]
    public void The_noise_is_estimated_in_each_column(double share, double tolerance) =>
        Numeric.AssertClose(
            [share, share, share],
            new DataChecks(Simulated.Species.WithNoise(share)).NoiseShares,
            tolerance
        );

    [Fact]
    public void Noisy_series_are_smoothed_and_strided_and_clean_ones_are_left_alone()
    {
        Measurements clean = Simulated.Oscillator();

        Assert.Equal(
            clean.Trajectories.Series[0].States,
            Preprocessing.Prepare(clean, 0, 1000, denoise: true, validationSeries: 1).Train.Series[0].States
        );

        Series prepared = Preprocessing
            .Prepare(clean.WithNoise(0.02), 0, 1000, denoise: true, validationSeries: 1)
            .Train.Series[0];
        int stride = (int)Math.Round(prepared.Intervals[0] / 0.05);
        double error = Math.Sqrt(
            prepared
                .States.Zip(clean.Trajectories.Series[0].Subsample(stride).States, (a, b) => (a - b) * (a - b))
                .Average()
        );
        Assert.InRange(stride, 2, 10);
        Assert.InRange(error, 0, 0.01 * clean.Trajectories.Moments().Deviation.Average());
    }

    [Fact]
    public void Positions_alone_look_incomplete_until_their_velocities_are_estimated()
    {
        using var folder = new TempFolder();
        Measurements truth = Simulated.Oscillator();
        string file = folder.Write("a.csv", truth.ToCsv());

        Measurements completed = Measurements.Load([file], new() { State = "q", Velocities = true });

        Assert.Contains(
            "--velocities",
            Assert.Single(new DataChecks(Measurements.Load([file], new() { State = "q" })).Warnings())
        );
        Assert.Empty(new DataChecks(completed).Warnings());
        Assert.Equal(["q", "q_dot"], completed.Columns);
        Numeric.AssertClose(truth.Trajectories.Series[3].States, completed.Trajectories.Series[3].States, 1e-4);
    }

    [Fact]
    public void Constant_and_duplicate_columns_and_too_few_rows_are_warned_of()
    {
        var checks = new DataChecks(
            Measurements.From(
                ["a", "b", "c"],
                [
                    [.. Enumerable.Range(0, 30).Select(i => new double[] { i * i, 0.1, i * i })],
                ],
                1
            )
        );

        Assert.Equal([0], checks.InformativeColumns);
        Assert.Equal(
            ["The column 'b' is constant.", "The column 'c' is a duplicate of 'a'.", "There are too few rows"],
            checks.Warnings().Select(warning => warning.Split(" to train")[0])
        );
    }

    [Fact]
    public void A_files_trials_are_keyed_by_its_content_and_not_its_name_or_format()
    {
        using var folder = new TempFolder();
        string csv = Simulated.Oscillator(2).ToCsv();
        string Trial(string name, string text, params string[] overrides)
        {
            folder.Write(name, text);
            return SweepPlanner
                .Plan(
                    SweepFile.Load(folder.Write("sweep.yaml", $"dataset: {name}\nstate: [q, v]\nseeds: 1"), overrides)
                )
                .TrialIds.Single();
        }

        Assert.Equal(Trial("a.csv", csv), Trial("b.txt", "A title\n" + csv.Replace(',', ';').Replace('.', ',')));
        Assert.Distinct([
            Trial("a.csv", csv),
            Trial("a.csv", csv + "\n1,99,0,0"),
            Trial("a.csv", csv, "denoise=false"),
            Trial("a.csv", csv, "dt=2"),
        ]);
    }

    [Theory]
    [InlineData(
        "base: hnn",
        "line 2: an HNN needs a state of positions and velocities, so of even size, "
            + "but the state of a.csv has 3 elements."
    )]
    [InlineData("state: [x, w]", "--state 'w' is no single column's name")]
    [InlineData("train-series: 5", "line 2: train-series")]
    public void A_sweep_over_a_file_is_checked_against_the_file(string line, string cause)
    {
        using var folder = new TempFolder();
        folder.Write("a.csv", Simulated.Species.ToCsv());

        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() =>
                    SweepPlanner.Plan(SweepFile.Load(folder.Write("sweep.yaml", $"dataset: a.csv\n{line}"), []))
                )
                .Message
        );
    }
}
