using CsCheck;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Data.Files.Hdf5;
using Finde.Tests.Support;
using Parquet;
using Parquet.Schema;

namespace Finde.Tests.Core.Data;

/// <summary>MATLAB, HDF5, NetCDF and Parquet. The scripts in Files/binary wrote the files.</summary>
public sealed class ScientificFormatTests : IDisposable
{
    private static readonly string Folder = Path.Join(AppContext.BaseDirectory, "Files", "binary");
    private static readonly double[] Times = [.. Enumerable.Range(0, 20).Select(step => 0.25 * step)];

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("arrays.h5", "q,p", 1)]
    [InlineData("groups.h5", "q,p", 2)]
    [InlineData("records.h5", "q,p", 1)]
    [InlineData("fixed.h5", "q,p", 1)]
    [InlineData("table.h5", "q,p", 1)]
    [InlineData("dates.h5", "q,p", 1)]
    [InlineData("plain.mat", "q,p", 1)]
    [InlineData("structure.mat", "q,p", 1)]
    [InlineData("pages.mat", "y1,y2", 2)]
    [InlineData("cells.mat", "x1,x2", 2)]
    [InlineData("v73.mat", "y1,y2", 1)]
    [InlineData("layouts/linked.h5", "q,p", 1)]
    [InlineData("layouts/runs.nc", "q,p", 2)]
    [InlineData("layouts/classic.nc", "q,p", 1)]
    [InlineData("layouts/cells.mat", "y1,y2", 2)]
    [InlineData("layouts/sets.mat", "y1,y2", 4)]
    [InlineData("layouts/numbered.mat", "y1,y2", 2)]
    [InlineData("layouts/workspace.mat", "y1,y2", 1)]
    [InlineData("layouts/records.npy", "q,p", 1)]
    [InlineData("layouts/durations.parquet", "q,p", 1)]
    public void Each_file_gives_the_runs_that_were_saved(string name, string state, int runs)
    {
        Assert.Equal(state.Split(',').Order(), Measurements.Load([Path.Join(Folder, name)]).Columns.Order());
        AssertRuns(Measurements.Load([Path.Join(Folder, name)], new() { State = state }), runs);
    }

    [Fact]
    public void A_file_of_unrelated_arrays_lists_them_and_says_how_to_choose()
    {
        string path = Path.Join(Folder, "many.h5");

        string message = Assert.Throws<InputException>(() => Measurements.Load([path])).Message;

        Assert.Contains("'path' is (20, 3), 'spectrum' is (7, 40). Choose among them, as in --array", message);
        AssertRuns(Measurements.Load([path], new() { Arrays = "path" }), 1);
    }

    [Theory]
    [InlineData("link", "'../arrays.h5' outside its folder")]
    [InlineData("storage", "'../arrays.h5' outside its folder")]
    [InlineData("extended", "floats with a mantissa of 64 bits")]
    [InlineData("counts", "the attribute 'gain'")]
    public void An_array_that_is_not_understood_is_refused_by_name_and_the_others_can_be_chosen(
        string name,
        string cause
    )
    {
        string path = Path.Join(Folder, "layouts", "refused.h5");

        string message = Assert
            .Throws<InputException>(() => Measurements.Load([path], new() { Arrays = $"q,{name}" }))
            .Message;

        Assert.Contains($"'{name}' ", message);
        Assert.Contains(cause, message);
        AssertRuns(Measurements.Load([path], new() { Arrays = "q,p" }), 1);
    }

    [Fact]
    public void Flags_are_read_as_numbers_where_they_are_asked_for()
    {
        Measurements data = Measurements.Load([Path.Join(Folder, "layouts", "refused.h5")], new() { Arrays = "flags" });

        Assert.Equal(Times.Select(t => t > 2 ? 1.0 : 0), data.Trajectories.Series[0].States);
    }

    [Fact]
    public void Chunks_that_were_never_written_have_the_fill_value_and_a_warning()
    {
        Measurements data = Measurements.Load([Path.Join(Folder, "layouts", "unwritten.h5")]);

        Assert.Equal(Times.Select(t => t < 2 ? t * t : 7), data.Trajectories.Series[0].States);
        Assert.Contains("12 of the 20 values of 'q' were never written", Assert.Single(data.Warnings));
    }

    [Fact]
    public void The_levels_of_pickled_names_are_joined_and_nothing_else_is_read()
    {
        Assert.Equal(
            ["nose x", "tail x"],
            PickledNames.Read("(lp0\n(Vnet\np1\nVnose\np2\nVx\np3\ntp4\na(g1\nVtail\np5\ng3\ntp6\na.")
        );
        Assert.Empty(PickledNames.Read("(lp0\nVx\np1\nacbuiltins\nlist\n."));
    }

    [Fact]
    public async Task A_Parquet_file_is_a_table_with_dates_nulls_and_text()
    {
        DataField[] fields =
        [
            new DataField<DateTime>("when"),
            new DataField<double?>("q"),
            new DataField<float>("p"),
            new DataField<string>("note"),
        ];
        fields[0] = new DateTimeDataField("when", DateTimeFormat.DateAndTimeMicros);
        await using (FileStream file = File.Create(_folder["a"]))
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file))
        {
            foreach (double[] times in Times.Append(5).Chunk(8))
            {
                using ParquetRowGroupWriter rows = writer.CreateRowGroup();
                await rows.WriteAsync<DateTime>(
                    fields[0],
                    times.Select(t => DateTime.UnixEpoch.AddSeconds(t)).ToArray().AsMemory()
                );
                await rows.WriteAsync<double>(
                    fields[1],
                    times.Select(t => t < 5 ? t * t : (double?)null).ToArray().AsMemory()
                );
                await rows.WriteAsync<float>(fields[2], times.Select(t => (float)(-3 * t)).ToArray().AsMemory());
                await rows.WriteAsync(fields[3], times.Select(_ => "ok").ToArray());
            }
        }

        AssertRuns(Measurements.Load([_folder["a"]]), 1);
    }

    [Theory]
    [InlineData("plain.mat", 1500)]
    [InlineData("cells.mat", 1500)]
    [InlineData("structure.mat", 500)]
    [InlineData("table.h5", 500)]
    [InlineData("reported/chunks-extensible-columns.h5", 500)]
    [InlineData("layouts/runs.nc", 500)]
    [InlineData("layouts/classic.nc", 500)]
    public void No_damage_to_a_file_ends_in_anything_but_data_or_a_clear_refusal(string name, int cases)
    {
        byte[] whole = File.ReadAllBytes(Path.Join(Folder, name));
        (
            from at in Gen.Int[124, whole.Length - 1]
            from value in Gen.Int[0, 255]
            from cut in Gen.Int[0, 9]
            select (at, value, cut)
        ).Check(cases, damage =>
        {
            byte[] bytes = [.. whole];
            bytes[damage.at] = (byte)(damage.value % 2 == 0 ? damage.value : damage.value % 20);
            File.WriteAllBytes(_folder["a"], damage.cut == 0 ? bytes[..damage.at] : bytes);
            Exception error = Record.Exception(() => Measurements.Load([_folder["a"]]));
            Assert.True(error is null or InputException, error?.ToString());
        });
    }

    [Fact]
    public void An_HDF5_file_that_is_cut_short_or_states_a_huge_array_is_refused()
    {
        byte[] bytes = File.ReadAllBytes(Path.Join(Folder, "many.h5"));
        File.WriteAllBytes(_folder["cut"], bytes[..900]);
        byte[] shape = [.. BitConverter.GetBytes(7L), .. BitConverter.GetBytes(40L)];
        BitConverter.GetBytes(1L << 30).CopyTo(bytes, bytes.AsSpan().IndexOf(shape));
        File.WriteAllBytes(_folder["huge"], bytes);

        Assert.Contains(
            "damaged or unusual HDF5",
            Assert.Throws<InputException>(() => Measurements.Load([_folder["cut"]])).Message
        );
        Assert.Contains(
            "past the limit",
            Assert.Throws<InputException>(() => Measurements.Load([_folder["huge"]])).Message
        );
    }

    public void Dispose() => _folder.Dispose();

    private static void AssertRuns(Measurements data, int runs)
    {
        IEnumerable<double> Run(int run) => Times.SelectMany(t => new[] { 100 * run + t * t, 100 * run - 3 * t });
        Assert.Equal(Enumerable.Range(0, runs).Select(Run), data.Trajectories.Series.Select(series => series.States));
        Assert.Equal([0.25], data.Trajectories.Series.SelectMany(series => series.Intervals).Distinct());
    }
}
