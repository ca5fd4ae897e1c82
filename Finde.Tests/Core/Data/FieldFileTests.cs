using System.Numerics;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Sweeps;
using Finde.Tests.Support;
using static Finde.Tests.Support.NumPyFiles;

namespace Finde.Tests.Core.Data;

public sealed class FieldFileTests : IDisposable
{
    private const int Points = 32;
    private const int Times = 20;

    private static readonly (string, byte[]) Time = ("tt", Npy([Times], at => 0.1 * at[0]));
    private static readonly (string, byte[]) X = ("x", Npy([Points], at => 0.5 * at[0]));
    private static readonly FieldGrid Ring = new(["u"], [new(Points, 0.5, IsPeriodic: true)]);

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_field_reads_the_same_with_time_or_space_first(bool spaceFirst)
    {
        byte[] u = spaceFirst
            ? Npy([Points, Times], at => Wave(at[1], at[0]))
            : Npy([Times, Points], at => Wave(at[0], at[1]));

        Measurements data = Load(Time, X, ("u", u));

        Assert.Equal(Ring, data.Grid);
        Assert.Equal(Wave(3, 5), Assert.Single(data.Trajectories.Series)[3][5]);
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void A_complex_field_has_two_components_unless_its_imaginary_part_is_rounding()
    {
        Measurements With(double imaginary) =>
            Load(
                Time,
                X,
                (
                    "u",
                    ComplexNpy([Times, Points], at => new Complex(
                        Wave(at[0], at[1]),
                        imaginary * Wave(at[0], at[1] + 3)
                    ))
                )
            );

        Assert.Equal(["u_re", "u_im"], With(1).Grid!.Components);
        Assert.Equal(Wave(2, 4), With(1).Trajectories.Series[0][2][Points + 1]);
        Assert.Equal(Ring, With(1e-9).Grid);
    }

    [Fact]
    public void Runs_of_a_field_in_two_dimensions_keep_each_axis_apart()
    {
        double Value(int[] at) => Wave(at[1] + at[0], at[2]) * (1 + 0.1 * at[3]);

        Measurements data = Load(
            Time,
            X,
            ("y", Npy([12], at => 2.0 * at[0])),
            ("u", Npy([3, Times, Points, 12], Value))
        );

        Assert.Equal([Ring.Axes[0], new(12, 2, IsPeriodic: false)], data.Grid!.Axes);
        Assert.Equal(Value([2, 4, 5, 6]), data.Trajectories.Series[2][4][5 * 12 + 6]);
    }

    [Fact]
    public void A_chosen_array_keeps_its_coordinates_and_gains_no_other_component()
    {
        byte[] wave = Npy([Times, Points], at => Wave(at[0], at[1]));
        string path = Npz(_folder["a.npz"], Time, X, ("u", wave), ("y", wave));

        Assert.Equal(Ring, Measurements.Load([path], new() { Arrays = "u" }).Grid);
    }

    [Fact]
    public void A_field_at_one_time_is_refused_with_no_advice_to_take_an_axis_for_the_time()
    {
        (string, byte[]) y = ("y", Npy([12], at => at[0]));
        (string, byte[]) u = ("u", Npy([12, Points], at => Wave(at[0], at[1])));

        Assert.EndsWith("a field at one time.", Assert.Throws<InputException>(() => Load(X, y, u)).Message);
    }

    [Fact]
    public void A_point_that_rises_evenly_is_not_the_time_of_a_field_that_has_none()
    {
        string path = Npz(_folder["a.npz"], X, ("u", Npy([Times, Points], at => at[0] + Wave(0, at[1]))));

        Assert.Contains("--dt", Assert.Throws<InputException>(() => Measurements.Load([path])).Message);
        Assert.Equal(Points, Measurements.Load([path], new() { Dt = 0.1 }).Columns.Count);
    }

    [Fact]
    public void A_repeated_end_point_is_left_out()
    {
        Measurements data = Load(
            Time,
            ("x", Npy([Points + 1], at => 0.5 * at[0])),
            ("u", Npy([Times, Points + 1], at => Wave(at[0], at[1])))
        );

        Assert.Equal(Ring, data.Grid);
        Assert.Contains("repeats the first", Assert.Single(data.Warnings));
    }

    [Fact]
    public void Uneven_coordinates_make_no_grid()
    {
        string path = Npz(
            _folder["a.npz"],
            Time,
            ("x", Npy([Points], at => at[0] * at[0])),
            ("u", Npy([Times, Points], at => Wave(at[0], at[1])))
        );

        Assert.Null(Measurements.Load([path]).Grid);
        Assert.Contains(
            "not evenly spaced",
            Assert.Throws<InputException>(() => Measurements.Load([path], new() { Grid = GridKind.Open })).Message
        );
    }

    [Fact]
    public void Numbered_columns_are_a_field_only_if_neighbours_move_alike()
    {
        double[] noise = Numeric.Random(Times * Points, seed: 1);

        Assert.Equal(Points, Measurements.Load([Csv(Wave)]).Grid!.Points);
        Assert.Null(Measurements.Load([Csv(Wave)], new() { Grid = GridKind.None }).Grid);
        Assert.Null(Measurements.Load([Csv((row, point) => noise[row * Points + point])]).Grid);
    }

    [Fact]
    public void The_grid_is_stored_with_the_data()
    {
        Measurements data = Load(Time, X, ("u", Npy([Times, Points], at => Wave(at[0], at[1]))));

        Measurements stored = Measurements.FromBytes(data.ToBytes(), "stored");

        Assert.Equal(Ring, stored.Grid);
        Assert.Equal(data.Trajectories.Series[0].States, stored.Trajectories.Series[0].States);
    }

    [Theory]
    [InlineData("grid: none", false)]
    [InlineData("grid: periodic", true)]
    [InlineData("grid:\n  - { grid: open }", false)]
    public void A_sweep_names_the_grid_and_is_written_back_with_it(string lines, bool isConvolutional)
    {
        SweepPlan plan = Plans.Parse($"dataset: '{Csv(Wave)}'\n{lines}");

        Assert.Equal(isConvolutional, plan.Cells[0].Settings.Shape.Periodic);
        Assert.Equal(plan.Cells[0].Settings.Data, Plans.Parse(SweepWriter.Write(plan)).Cells[0].Settings.Data);
    }

    public void Dispose() => _folder.Dispose();

    private static double Wave(int row, int point) =>
        Math.Sin(Math.Tau * point / Points - 0.2 * row) + 0.3 * Math.Cos(2 * Math.Tau * point / Points + 0.13 * row);

    private Measurements Load(params (string Name, byte[] Bytes)[] arrays) =>
        Measurements.Load([Npz(_folder["a.npz"], arrays)]);

    private string Csv(Func<int, int, double> value)
    {
        int[] points = [.. Enumerable.Range(0, Points)];
        string Row(int row) => string.Join(',', points.Select(point => value(row, point)).Prepend(0.1 * row));
        File.WriteAllLines(
            _folder["a.csv"],
            Enumerable.Range(0, Times).Select(Row).Prepend("t," + string.Join(',', points.Select(point => $"s{point}")))
        );
        return _folder["a.csv"];
    }
}
