using System.IO.Compression;
using System.Text;
using CsCheck;
using Finde.Core;
using Finde.Core.Data;
using Finde.Tests.Support;
using static Finde.Tests.Support.NumPyFiles;

namespace Finde.Tests.Core.Data;

public sealed class BinaryFileTests : IDisposable
{
    private static readonly ReadOptions WithStep = new() { Dt = 0.25 };

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("<f8", false, false)]
    [InlineData(">f8", true, false)]
    [InlineData("<f4", false, true)]
    [InlineData("<i4", true, true)]
    public void An_array_reads_the_same_in_any_type_order_and_layout(string type, bool fortran, bool timeFirst)
    {
        File.WriteAllBytes(
            _folder["a"],
            timeFirst
                ? Npy([20, 3, 2], at => Value(at[1], at[0], at[2]), type, fortran)
                : Npy([3, 20, 2], at => Value(at[0], at[1], at[2]), type, fortran)
        );

        AssertExpected(Measurements.Load([_folder["a"]], WithStep));
    }

    [Fact]
    public void The_arrays_of_an_archive_may_be_series_or_columns()
    {
        byte[] time = Npy([20], at => 0.25 * at[0]);
        AssertExpected(
            Measurements.Load(
                [
                    Zip([
                        .. Enumerable
                            .Range(0, 3)
                            .Select(series => ($"arr_{series}.npy", Npy([20, 2], at => Value(series, at[0], at[1])))),
                    ]),
                ],
                WithStep
            )
        );
        AssertExpected(
            Measurements.Load([
                Zip(("states.npy", Npy([3, 20, 2], at => Value(at[0], at[1], at[2]))), ("dt.npy", Npy([], _ => 0.25))),
            ])
        );

        Measurements columns = Measurements.Load([
            Zip(
                ("t.npy", time),
                ("q.npy", Npy([3, 20], at => Value(at[0], at[1], 0))),
                ("p.npy", Npy([3, 20], at => Value(at[0], at[1], 1))),
                ("mass.npy", Npy([], _ => 2))
            ),
        ]);

        AssertExpected(columns);
        Assert.Equal(["q", "p"], columns.Columns);
    }

    [Theory]
    [InlineData("'|O'", "(4,)", "pickled")]
    [InlineData("'<U4'", "(4,)", "plain numbers")]
    [InlineData("[('a', '<f8'), ('b', '|O')]", "(4,)", "pickled")]
    [InlineData("[('a', '<f8')]", "(2, 4)", "records along several axes")]
    [InlineData("'<f16'", "(4,)", "the type '<f16'")]
    [InlineData("'<M8[M]'", "(4,)", "the type '<M8[M]'")]
    [InlineData("'<f8'", "(60000000, 3)", "declares far more")]
    [InlineData("'<f8'", "(400, 2)", "cut short")]
    [InlineData("'<f8'", "(99999999999, 99999999999)", "past the limit")]
    [InlineData("'<f8'", "(__import__('os'),)", "damaged")]
    public void An_array_that_is_not_plain_whole_numbers_is_refused(string type, string shape, string cause)
    {
        File.WriteAllBytes(
            _folder["a.npy"],
            [.. Header($"{{'descr': {type}, 'fortran_order': False, 'shape': {shape}, }}"), .. new byte[64]]
        );

        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Measurements.Load([_folder["a.npy"]], WithStep)).Message
        );
    }

    [Fact]
    public void An_array_that_is_as_rough_either_way_needs_its_time_axis_named()
    {
        double[] noise = Numeric.Random(200, seed: 1);
        File.WriteAllBytes(_folder["a.npy"], Npy([10, 10, 2], at => noise[at[0] * 20 + at[1] * 2 + at[2]]));

        Assert.Contains(
            "--time-axis",
            Assert.Throws<InputException>(() => Measurements.Load([_folder["a.npy"]], WithStep)).Message
        );
        Assert.Equal(
            noise[..20],
            Measurements.Load([_folder["a.npy"]], WithStep with { TimeAxis = 2 }).Trajectories.Series[0].States
        );
    }

    [Theory]
    [InlineData("T", true, false)]
    [InlineData("T", false, true)]
    [InlineData("stamps", true, true)]
    public void A_vector_that_only_rises_is_the_time_under_any_name(string name, bool isEven, bool warns)
    {
        double Time(int step) => isEven ? 0.25 * step : 0.25 * step * (step + 1);
        string path = Npz(
            _folder["a.npz"],
            ("y", Npy([20, 2], at => Value(0, at[0], at[1]))),
            (name, Npy([20], at => Time(at[0])))
        );

        foreach (string arrays in new[] { null, "y" })
        {
            Measurements data = Measurements.Load([path], new() { Arrays = arrays });

            Assert.Equal(2, data.Columns.Count);
            Assert.Equal([Time(1), Time(2) - Time(1)], data.Trajectories.Series[0].Intervals[..2]);
            Assert.Equal(warns, data.Warnings.Any(warning => warning.Contains("was taken for the time")));
        }
    }

    [Theory]
    [InlineData("x")]
    [InlineData("r")]
    [InlineData("along")]
    public void An_axis_of_a_grid_is_never_taken_or_advised_for_the_time(string name)
    {
        byte[] wave = Npy([30, 40], at => Math.Sin(Math.Tau * at[1] / 40 - 0.1 * at[0]));
        string path = Npz(_folder["a.npz"], (name, Npy([40], at => 0.5 * at[0])), ("u", wave));

        Assert.DoesNotContain($"--time {name}", Assert.Throws<InputException>(() => Measurements.Load([path])).Message);
    }

    [Fact]
    public void Groups_whose_times_differ_are_not_joined_into_one_state()
    {
        byte[] values = Npy([20], at => Value(0, at[0], 0));
        byte[] Times(double step) => Npy([20], at => step * at[0]);
        string path = Npz(_folder["a.npz"], ("a/t", Times(1)), ("a/q", values), ("b/t", Times(2)), ("b/p", values));

        Assert.Contains(
            "'a/t' and 'b/t' differ",
            Assert.Throws<InputException>(() => Measurements.Load([path])).Message
        );
        Assert.Equal(2, Measurements.Load([path], new() { Arrays = "b" }).Trajectories.MedianStep());
    }

    [Fact]
    public void A_Parquet_footer_that_ends_inside_a_number_is_refused()
    {
        File.WriteAllBytes(_folder["a"], [.. "PAR1"u8, 0x15, 0x80, 2, 0, 0, 0, .. "PAR1"u8]);

        Assert.Contains("cut short", Assert.Throws<InputException>(() => Measurements.Load([_folder["a"]])).Message);
    }

    [Fact]
    public void Each_complex_element_is_a_real_and_an_imaginary_column()
    {
        byte[] psi = ComplexNpy([2, 20], at => new(Value(0, at[1], at[0]), Value(1, at[1], at[0])));

        Measurements data = Measurements.Load([Npz(_folder["a.npz"], ("psi", psi))], WithStep);

        Assert.Equal(["psi1_re", "psi1_im", "psi2_re", "psi2_im"], data.Columns);
        Assert.Equal(
            [Value(0, 0, 0), Value(1, 0, 0), Value(0, 0, 1), Value(1, 0, 1)],
            data.Trajectories.Series[0].States[..4]
        );
    }

    [Fact]
    public void Arrays_that_pass_a_limit_together_are_refused_before_any_is_read()
    {
        byte[] hollow = Header("{'descr': '|u1', 'fortran_order': False, 'shape': (150000000,), }");
        string path = Npz(_folder["a.npz"], ("q", hollow), ("p", hollow));

        Assert.Contains("200,000,000 numbers", Assert.Throws<InputException>(() => Measurements.Load([path])).Message);
    }

    [Fact]
    public void A_gzip_file_of_nearly_nothing_is_refused_before_it_is_parsed()
    {
        using (var packed = new GZipStream(File.Create(_folder["a.gz"]), CompressionLevel.Optimal))
        {
            packed.Write(Enumerable.Repeat((byte)'\n', 40 << 20).ToArray());
        }

        string message = Assert.Throws<InputException>(() => Measurements.Load([_folder["a.gz"]])).Message;

        Assert.Contains("declares far more", message);
    }

    [Fact]
    public void Metadata_in_an_archive_is_left_out_with_a_warning()
    {
        byte[] Other(string type, string shape) =>
            [.. Header($"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}, }}"), .. new byte[64]];

        Measurements data = Measurements.Load(
            [
                Zip(
                    ("x.npy", Npy([3, 20, 2], at => Value(at[0], at[1], at[2]))),
                    ("A.npy", Npy([2, 2], at => at[0])),
                    ("params.npy", Other("|O", "()")),
                    ("none.npy", Other("<f8", "(0,)")),
                    ("z.npy", Other("<c16", "(4,)"))
                ),
            ],
            WithStep
        );

        AssertExpected(data);
        Assert.Equal(4, data.Warnings.Count(warning => warning.EndsWith("was left out.", StringComparison.Ordinal)));
    }

    [Fact]
    public void An_archive_whose_checksum_does_not_match_is_refused()
    {
        byte[] archive = File.ReadAllBytes(Zip(("a.npy", Npy([20, 2], at => at[0]))));
        archive[archive.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 16] ^= 1;
        File.WriteAllBytes(_folder["a.npz"], archive);

        Assert.Contains(
            "checksum of 'a.npy'",
            Assert.Throws<InputException>(() => Measurements.Load([_folder["a.npz"]], WithStep)).Message
        );
    }

    [Fact]
    public void An_archive_that_would_unpack_past_the_limit_is_refused_unopened()
    {
        byte[] archive = File.ReadAllBytes(Zip(("a.npy", Npy([20, 2], _ => 1))));
        BitConverter.GetBytes(3u << 30).CopyTo(archive, archive.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24);
        File.WriteAllBytes(_folder["bomb.npz"], archive);

        Assert.Contains(
            "limit of 2 GiB",
            Assert.Throws<InputException>(() => Measurements.Load([_folder["bomb.npz"]], WithStep)).Message
        );
    }

    [Fact]
    public void A_workbook_is_read_past_its_title_with_a_series_on_each_sheet()
    {
        Measurements data = Measurements.Load([Workbook()]);

        AssertExpected(data);
        Assert.Equal(["q", "p"], data.Columns);
    }

    [Theory]
    [InlineData("XFD", 1_048_576)]
    [InlineData("EZ", 1_000_000)]
    [InlineData("A", 2_000_000_000)]
    public void A_workbook_with_a_cell_far_out_is_refused_before_its_empty_cells_are_made(string column, int row) =>
        Assert.Contains(
            "stray cell",
            Assert
                .Throws<InputException>(() =>
                    Measurements.Load([Workbook($"<row r='{row}'><c r='{column}{row}'><v>1</v></c></row>")])
                )
                .Message
        );

    [Fact]
    public void No_damage_to_an_array_or_an_archive_ends_in_anything_but_data_or_a_clear_refusal()
    {
        byte[] array = Npy([2, 6, 2], at => Value(at[0], at[1], at[2]));
        byte[] archive = File.ReadAllBytes(Zip(("q.npy", array), ("t.npy", Npy([6], at => at[0]))));
        (
            from zipped in Gen.Bool
            from at in Gen.Int[0, 100_000]
            from value in Gen.Int[0, 255]
            from cut in Gen.Int[0, 9]
            select (zipped, at, value, cut)
        ).Check(1500, damage =>
        {
            byte[] bytes = [.. damage.zipped ? archive : array];
            bytes[damage.at % bytes.Length] = (byte)(
                damage.value % 2 == 0 ? damage.value : "0123456789,() "[damage.value % 14]
            );
            File.WriteAllBytes(_folder["a"], damage.cut == 0 ? bytes[..(damage.at % bytes.Length)] : bytes);

            Exception error = Record.Exception(() => Measurements.Load([_folder["a"]], WithStep));

            Assert.True(error is null or InputException, error?.ToString());
        });
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>Whole numbers, smooth in time and not across series.</summary>
    private static double Value(int series, int step, int column) =>
        (series == 1 ? -900 : 300 * series) + (column == 0 ? step * (step - 12) : 50 - step * step);

    private static void AssertExpected(Measurements data)
    {
        Assert.Equal(
            Enumerable
                .Range(0, 3)
                .Select(series => Enumerable.Range(0, 40).Select(at => Value(series, at / 2, at % 2))),
            data.Trajectories.Series.Select(series => series.States)
        );
        Assert.Equal([0.25], data.Trajectories.Series.SelectMany(series => series.Intervals).Distinct());
    }

    private string Workbook(string lastRow = "")
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Row(params object[] cells) =>
            $"<row>{string.Concat(cells.Select(cell => cell is string text ? $"<c t='inlineStr'><is><t>{text}</t></is></c>" : $"<c><v>{cell}</v></c>"))}</row>";
        string Sheet(int series) =>
            $"<worksheet {Main}><sheetData>{Row("Run 7 of 2024")}{Row("Time (s)", "q", "p")}{string.Concat(Enumerable.Range(0, 20).Select(step => Row(0.25 * step, Value(series, step, 0), Value(series, step, 1))))}{lastRow}</sheetData></worksheet>";
        string Each(Func<int, string> part) => string.Concat(Enumerable.Range(0, 3).Select(part));
        (string, string)[] parts =
        [
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r='{Office}'><sheets>{Each(i => $"<sheet name='s{i}' sheetId='{i + 1}' r:id='r{i}'/>")}</sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{Each(i => $"<Relationship Id='r{i}' Type='{Office}/worksheet' Target='worksheets/s{i}.xml'/>")}</Relationships>"
            ),
            .. Enumerable.Range(0, 3).Select(i => ($"xl/worksheets/s{i}.xml", Sheet(i))),
        ];

        return Zip([.. parts.Select(part => (part.Item1, Encoding.UTF8.GetBytes(part.Item2)))]);
    }

    private string Zip(params (string Name, byte[] Bytes)[] entries)
    {
        using var archive = new ZipArchive(File.Create(_folder["archive"]), ZipArchiveMode.Create);
        foreach ((string name, byte[] bytes) in entries)
        {
            using Stream stream = archive.CreateEntry(name).Open();
            stream.Write(bytes);
        }

        return _folder["archive"];
    }
}
