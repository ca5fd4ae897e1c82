using Finde.Core;
using Finde.Core.Data;
using static System.FormattableString;

namespace Finde.Tests.Core.Data;

public sealed class FrameFileTests : IDisposable
{
    private const string UnitBox = "pp pp pp\n0 10\n0 10\n0 10";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData("a.xyz", "\n")]
    [InlineData("a.txt", "\r\n")]
    public void The_frames_of_an_xyz_file_are_one_series(string name, string end)
    {
        string text = Frames(k => $"2\n i = {k}, time = {0.5 * k}, E = -1\nO {k} 0 0\nH 5 {k} 1.5D0\n");

        Measurements data = Read(name, text.ReplaceLineEndings(end));

        Assert.Equal(["x_O1", "y_O1", "z_O1", "x_H2", "y_H2", "z_H2"], data.Columns);
        Series series = Assert.Single(data.Trajectories.Series);
        Assert.Equal([3, 0, 0, 5, 3, 1.5], series[3].ToArray());
        Assert.Equal([0.5, 0.5, 0.5], series.Intervals);
    }

    [Fact]
    public void Extended_xyz_names_its_columns_and_is_unwrapped_by_its_lattice()
    {
        const string Comment = "Lattice=\"10 0 0 0 10 0 0 0 10\" Properties=species:S:1:forces:R:3:pos:R:3:momenta:R:3";

        Measurements data = Read(
            "a.extxyz",
            Frames(k => $"1\n{Comment}\nAr 7 7 7 {(8 + k) % 10} 1 2 3 4 5\n"),
            new() { Dt = 2 }
        );

        Assert.Equal(["x_Ar1", "y_Ar1", "z_Ar1", "px_Ar1", "py_Ar1", "pz_Ar1"], data.Columns);
        Assert.Equal([11, 1, 2, 3, 4, 5], data.Trajectories.Series[0][3].ToArray());
        Assert.Equal([2, 2, 2], data.Trajectories.Series[0].Intervals);
        Assert.Contains("unwrapped", Assert.Single(data.Warnings));
    }

    [Theory]
    [InlineData(1, 6)]
    [InlineData(-1, 3)]
    public void Unnamed_numbers_are_velocities_only_if_the_atoms_move_along_them(int rate, int columns) =>
        Assert.Equal(columns, Read("a.xyz", Frames(k => $"1\n\nAr {k} 0 0 {rate} 0 0\n")).Columns.Count);

    [Fact]
    public void A_dump_is_sorted_by_id_and_its_scaled_positions_are_placed_in_the_box()
    {
        static FormattableString Frame(int k)
        {
            string[] atoms = [Invariant($"7 2 0.5 0.5 {0.125 * k} 1 2 3"), "3 1 0 0.25 0 4 5 6"];
            return Dump(
                k,
                "pp pp pp\n-2 6\n0 4\n0 8",
                "id type xs ys zs vx vy vz",
                k % 2 == 0 ? atoms : [atoms[1], atoms[0]]
            );
        }

        Measurements data = Read("a.dump", Frames(Frame));

        Assert.Equal(("x_type1_3", "vz_type2_7"), (data.Columns[0], data.Columns[^1]));
        Assert.Equal([-2, 1, 0, 4, 5, 6, 2, 2, 2, 1, 2, 3], data.Trajectories.Series[0][2].ToArray());
        Assert.Equal([100, 100, 100], data.Trajectories.Series[0].Intervals);
    }

    [Theory]
    [InlineData(UnitBox, "id x y z", "1 9 1 1", "1 1 1 1", 11)]
    [InlineData("ff pp pp\n0 10\n0 10\n0 10", "id x y z", "1 9 1 1", "1 1 1 1", 1)]
    [InlineData(UnitBox, "id xu yu zu", "1 9 1 1", "1 1 1 1", 1)]
    [InlineData(UnitBox, "id x y z ix iy iz", "1 9 1 1 0 0 0", "1 1 1 1 2 0 0", 21)]
    [InlineData("xy xz yz pp pp pp\n-2 10 -2\n0 10 0\n0 10 0", "id xs ys zs", "1 0.5 0.5 0", "1 0.5 0.5 0", 4)]
    public void A_dump_gives_unwrapped_positions(string box, string names, string before, string after, double x)
    {
        Measurements data = Read("a.dump", Frames(k => Dump(k, box, names, k < 2 ? before : after)));

        Assert.Equal(x, data.Trajectories.Series[0][3][0], 1e-12);
    }

    [Fact]
    public void A_last_frame_that_is_cut_short_is_left_out_with_a_warning()
    {
        Measurements data = Read("a.dump", Frames(k => Dump(k, UnitBox, "id x y z", Invariant($"1 {k} 1 1")))[..^4]);

        Assert.Equal(3, data.Trajectories.Rows);
        Assert.Contains(data.Warnings, warning => warning.Contains("cut short", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("1\n\nO 0 0 0\n2\n\nO 0 0 0\nH 1 1 1\n", "line 4: this frame has 2 atoms")]
    [InlineData("1\n\nO 0 0 0\n1\n\nH 0 0 0\n", "line 4: this frame has 'H1' where the first has 'O1'")]
    [InlineData("1\n\nO 0 0 0\n1\n\nO 0 *** 0\n", "line 6: '***' is not a finite number")]
    [InlineData("1\n\nO 0 0 0\n", "fewer than two whole frames")]
    [InlineData("2000000000\n\nO 0 0 0\n", "limit of 1000 columns")]
    public void Frames_that_make_no_series_are_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read("a.xyz", text)).Message);

    [Theory]
    [InlineData('\t')]
    [InlineData(',')]
    public void A_trc_file_gives_its_markers_names(char separator)
    {
        const string Header =
            "PathFileType\t4\t(X/Y/Z)\ta.trc\nDataRate\tNumMarkers\tUnits\n50\t2\tmm\n"
            + "Frame#\tTime\tR.Heel\t\t\tToe\t\t\n\t\tX1\tY1\tZ1\tX2\tY2\tZ2\n\n";

        string rows = Frames(k => $"{k + 1}\t{0.02 * k}\t1\t2\t3\t4\t5\t{k * k}\t\n");

        Measurements data = Read("a.trc", (Header + rows).Replace('\t', separator));

        Assert.Equal(("R.Heel_x (mm)", "Toe_z (mm)"), (data.Columns[0], data.Columns[^1]));
        Assert.Equal([1, 2, 3, 4, 5, 9], data.Trajectories.Series[0][3].ToArray());
    }

    [Theory]
    [InlineData("ball", "ball")]
    [InlineData("body", null)]
    public void Rows_that_take_turns_need_no_time_column(string label, string? by)
    {
        string text = $"{label},x\n" + Frames(k => $"red,{k * k}\nblue,{9 - k * k}\n");

        Measurements data = Read("a.csv", text, new() { By = by, Dt = 0.1 });

        Assert.Equal(["x_red", "x_blue"], data.Columns);
        Assert.Equal([0, 9, 1, 8, 4, 5, 9, 0], Assert.Single(data.Trajectories.Series).States);
    }

    [Fact]
    public void A_position_that_rises_evenly_is_not_taken_for_the_time_of_the_turns()
    {
        string text = "ball,x,y\n" + Frames(k => $"red,{k},{k * k}\nblue,{k + 0.5},7\n");

        Measurements data = Read("a.csv", text, new() { By = "ball", Dt = 0.1 });

        Assert.Equal([3, 9, 3.5, 7], data.Trajectories.Series[0][3].ToArray());
    }

    [Fact]
    public void Each_bodys_rows_may_stand_in_a_block_of_their_own()
    {
        string text = "ball,x\n" + Frames(k => $"red,{k * k}\n") + Frames(k => $"blue,{9 - k * k}\n");

        Measurements data = Read("a.csv", text, new() { By = "ball", Dt = 0.1 });

        Assert.Equal([0, 9, 1, 8, 4, 5, 9, 0], Assert.Single(data.Trajectories.Series).States);
    }

    [Fact]
    public void Rows_that_miss_a_turn_are_refused_without_a_time()
    {
        string text = "ball,x\nred,7\n" + Frames(k => $"red,{k * k}\nblue,{9 - k * k}\n");

        Assert.Contains(
            "take turns",
            Assert.Throws<InputException>(() => Read("a.csv", text, new() { By = "ball", Dt = 1 })).Message
        );
    }

    private static string Frames(Func<int, FormattableString> frame) =>
        string.Concat(Enumerable.Range(0, 4).Select(frame).Select(Invariant));

    private static FormattableString Dump(int frame, string box, string names, params string[] atoms) =>
        $"ITEM: TIMESTEP\n{100 * frame}\nITEM: NUMBER OF ATOMS\n{atoms.Length}\nITEM: BOX BOUNDS {box}\nITEM: ATOMS {names}\n{string.Join('\n', atoms)}\n";

    private Measurements Read(string name, string text, ReadOptions? options = null)
    {
        string path = Path.Combine(_folder.FullName, name);
        File.WriteAllText(path, text);
        return Measurements.Load([path], options);
    }
}
