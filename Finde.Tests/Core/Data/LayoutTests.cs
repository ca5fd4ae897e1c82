using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CsCheck;
using Finde.Core;
using Finde.Core.Data;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

/// <summary>The layouts in which instruments and simulators write text.</summary>
public sealed partial class LayoutTests : IDisposable
{
    private static readonly string Folder = Path.Join(AppContext.BaseDirectory, "Files", "awkward");
    private static readonly JsonObject Expected = JsonNode
        .Parse(File.ReadAllText(Path.Join(Folder, "expected.json")))
        .AsObject();

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Files => [.. Expected.Select(file => file.Key)];

    [Theory]
    [MemberData(nameof(Files))]
    public void An_awkward_file_is_read_as_its_writer_meant(string name)
    {
        JsonNode expected = Expected[name];

        Measurements data = ReadAwkward(name);

        Assert.Equal(
            ((int)expected["rows"], (int)expected["series"], (string)expected["time"]),
            (data.Trajectories.Rows, data.Trajectories.Series.Count, data.TimeColumn)
        );
        Assert.Equal(expected["state"].AsArray().Select(column => (string)column), data.Columns);
    }

    [Theory]
    [InlineData("bodies-long-step.csv", "0.45360 0.89121 -1.19795 -0.07005 0.77612 -1.16517")]
    [InlineData("bodies-long.csv", "0.45360 0.89121 -1.19795 -0.07005 0.77612 -1.16517")]
    [InlineData("event-same-time.csv", "1.95 -5")]
    [InlineData("fixed-width-touching.dat", "-0.97096 -0.23925")]
    [InlineData("legends.xvg", "-47.3434 17.3434")]
    [InlineData("line-break-in-cell.csv", "-0.971 -0.2392")]
    [InlineData(
        "md-log.txt",
        "0.972058 -4.958088 1.458088 2.192034 0.09602 1.07539 1.98545 2.90889 3.91609 5.00044 6.08439"
    )]
    [InlineData("runs-side-by-side-gate.csv", "-0.4855 -0.1196")]
    [InlineData("runs-side-by-side.csv", "-0.6533 0.619")]
    [InlineData("scope-names-units.csv", "0.8855 -0.9292")]
    [InlineData("stacked-no-marker.csv", "0.331234 0.943549")]
    [InlineData("step-column.csv", "0.04952 0.47799 0.47249")]
    [InlineData("step-in-header.lvm", "0.087499 -0.996165")]
    [InlineData("three-header-rows.csv", "117.71 70.708 102.625 50.115")]
    [InlineData("tidy-variable-value.csv", "-0.12884 0.99166")]
    [InlineData("transposed.csv", "199 220 284 158 221")]
    [InlineData("vectors-in-brackets.txt", "0.70871 0.04785 0.08855 2.0957 -0.48548 -0.04646")]
    public void A_series_of_an_awkward_file_ends_in_the_files_last_numbers(string name, string numbers) =>
        Assert.Contains(ReadAwkward(name).Trajectories.Series, series =>
            series[series.Steps].SequenceEqual([.. numbers.Split(' ').Select(double.Parse)])
        );

    [Theory]
    [InlineData("scope-names-units.csv", 5e-5)]
    [InlineData("step-in-header.lvm", 0.002)]
    public void A_step_in_the_header_is_used(string name, double step) =>
        Assert.Equal(step, Measurements.Load([Path.Join(Folder, name)]).Trajectories.MedianStep());

    [Theory]
    [InlineData("t,r\n0,\"[1.5, -2.0]\"\n1,\"[2.5, 4.0]\"\n2,\"[3.0, 5.0]\"\n", "r_x r_y")]
    [InlineData("# Time f\n0 ((1.5) (-2))\n1 ((2.5) (4))\n2 ((3) (5))\n", "f_x f_y")]
    [InlineData(" 0.0 1.50-2.00\n 1.0 2.50 4.00\n 2.0 3.00 5.00\n", "x2 x3")]
    [InlineData("t,\"a\nb\",c\n0,1.5,-2\n1,2.5,4\n2,3,5\n", "a b c")]
    [InlineData(",left,right\nt,x,x\n0,1.5,-2\n1,2.5,4\n2,3,5\n", "left x right x")]
    [InlineData("name,t,x (m)\nSun,0,1.5\nSun,1,2.5\nSun,2,3\nMars,0,-2\nMars,1,4\nMars,2,5\n", "x_Sun (m) x_Mars (m)")]
    [InlineData(",t,what,value\n0,0,q,1.5\n1,0,p,-2\n2,1,q,2.5\n3,1,p,4\n4,2,q,3\n5,2,p,5\n", "q p")]
    [InlineData("Sample rate: 0.001 kHz\nq,p\n1.5,-2\n2.5,4\n3,5\n1,1\n", "q p")]
    [InlineData("   t    q    p\n0  0  1.5 -2.0\n1  1  2.5  4.0\n2  2  3.0  5.0\n", "q p")]
    [InlineData("#! FIELDS time p.x p.y\n#! SET min_x -pi\n0 1.5 -2\n1 2.5 4\n2 3 5\n", "p.x p.y")]
    [InlineData("VARIABLES = \"t\",\"q\",\"p\"\n0 1.5 -2\n1 2.5 4\n2 3 5\n", "q p")]
    [InlineData("Pt t q p\n0 0 1.5 -2\n1 1 2.5 4\n2 2 3 5\n", "q p")]
    [InlineData("t,z\n0,(1.5-2j)\n1,(2.5+4j)\n2,(3+5j)\n3,1j\n", "z_re z_im")]
    [InlineData("t,z\n0,1.5 - 2.0im\n1,2.5 + 4.0im\n2,3.0e0 + 5.0e0im\n", "z_re z_im")]
    [InlineData("t,q,p\n59:57.5,1.5,-2\n59:58.5,2.5,4\n59:59.5,3,5\n00:00.5,1,1\n00:01.5,2,1\n", "q p")]
    [InlineData("t,q,p\n23:59:58,1.5,-2\n23:59:59,2.5,4\n00:00:00,3,5\n00:00:01,1,1\n", "q p")]
    [InlineData("# dt = 0.1\nstep,q,p\n0,1.5,-2\n10,2.5,4\n20,3,5\n30,1,1\n", "q p")]
    [InlineData("TIMESTAMP,q,p\nTS,m,m/s\n,Smp,Smp\n0,1.5,-2\n1,2.5,4\n2,3,5\n", "q (m) p (m/s)")]
    [InlineData("time (mm:ss),q,p\n59:59,1.5,-2\n60:00,2.5,4\n60:01,3,5\n", "q p")]
    [InlineData("Step a b\n0 1.5 -2\n1 2.5 4\n2 3 5\nTook 3 s\n1 by 1 by 2 grid\nStep c d\n3 9 9\n4 9 9\n", "a b")]
    public void Each_layout_gives_the_same_numbers(string text, string names)
    {
        Measurements data = Read(text);

        Assert.Equal(names, string.Join(' ', data.Columns));
        Assert.Equal([1.5, -2, 2.5, 4, 3, 5], Assert.Single(data.Trajectories.Series).States[..6]);
        Assert.Equal([1, 1], data.Trajectories.Series[0].Intervals[..2]);
    }

    /// <summary>The reading is series × rows: columns, step.</summary>
    [Theory]
    [InlineData("t,who,q\n0,a,1\n0,b,2\n1,a,3\n1,b,5\n2,a,4\n2,b,9\n", "--by", "1×3: q_a q_b, 1")]
    [InlineData("t,who,q\n0,a,1\n0,b,2\n1,a,3\n1,b,5\n2,a,4\n2,b,9\n", "--series", "2×3: q, 1")]
    [InlineData("t,id,q\n0,1,1\n0,2,2\n1,1,3\n1,2,5\n2,1,4\n2,2,9\n", "--by", "1×3: q_1 q_2, 1")]
    [InlineData("t,body,q\n0,1,1\n0,2,2\n1,1,3\n1,2,5\n2,1,4\n2,2,9\n", "--series", "2×3: q, 1")]
    [InlineData("t,source,q\n0,a,1\n1,a,3\n2,a,4\n0,b,2\n1,b,5\n2,b,9\n", "--by", "1×3: q_a q_b, 1")]
    [InlineData("t,who,q\n0,a,1\n0.1,b,20\n1,a,3\n1.1,b,25\n2,a,4\n2.1,b,29\n", "--by", "1×3: q_a q_b, 1")]
    [InlineData("t,who,q\n0,a,1\n0.5,b,20\n1,a,3\n1.5,b,25\n2,a,4\n2.5,b,29\n", "--series", "2×3: q, 1")]
    [InlineData("t,particle,q\n0,1,1\n1,1,3\n2,1,4\n0,2,2\n1,2,5\n2,2,9\n", "--by", "1×3: q_1 q_2, 1")]
    [InlineData("t,x,t,x\n0,1,0,2\n1,3,1,5\n2,4,2,9\n", "--series-width", "2×3: x, 1")]
    [InlineData("t,0,0.5,1,1.5,2,2.5,3\nq,9,2,4,1,7,3,5\np,1,8,2,6,3,3,9\n", "--transpose", "1×7: q p, 0.5")]
    [InlineData("t,q\n00:10,1\n00:12,3\n00:14,2\n", "--clock", "1×3: q, 2")]
    public void Following_the_advice_gives_the_right_reading(string text, string flag, string reading) =>
        Assert.Equal(reading, Follow(_folder.Write("data.csv", text), new(), flag));

    [Fact]
    public void The_transposed_table_and_the_stacked_runs_are_told_their_flags()
    {
        Assert.StartsWith("1×24: North", Follow(Path.Join(Folder, "transposed.csv"), new(), "--transpose"));
        Assert.Equal(
            "3×12: q p, 0.05",
            Follow(Path.Join(Folder, "stacked-no-marker.csv"), new() { Dt = 0.05 }, "--series-length")
        );
    }

    [Theory]
    [InlineData("Sample rate: 1,000 Hz")]
    [InlineData("Sample rate: 10 000 Hz")]
    [InlineData("dt = 5.0D-02")]
    [InlineData("dt = 1/20")]
    [InlineData("dt = 5*10^-2")]
    [InlineData("dt = 0.005, output every 10 steps")]
    public void A_step_that_the_header_leaves_in_doubt_is_asked_for(string header) =>
        Assert.Contains(
            "--dt",
            Assert.Throws<InputException>(() => Read($"# {header}\nq,p\n1.5,-2\n2.5,4\n3,5\n1,1\n")).Message
        );

    [Fact]
    public void Columns_with_a_level_of_runs_are_series()
    {
        Measurements data = Read(",q,q,p,p\nrun,0,1,0,1\ntime,,,,\n0.0,1.5,2,3,4\n0.5,2.5,1,4,2\n1.0,3.5,7,1,1\n");

        Assert.Equal(["q", "p"], data.Columns);
        Assert.Equal([2, 4, 1, 2, 7, 1], data.Trajectories.Series[1].States);
    }

    [Fact]
    public void Shuffled_rows_are_to_be_sorted() =>
        Assert.Contains(
            "sort",
            Assert.Throws<InputException>(() => Read("t,q\n3,1.5\n0,2\n4,7\n1,3\n5,1\n2,4\n")).Message
        );

    [Fact]
    public void Noise_is_never_taken_for_stacked_runs()
    {
        IEnumerable<string> rows = Numeric.Random(2 * 5000, seed: 1).Chunk(2).Select(row => $"{row[0]} {row[1]}\n");

        Assert.Empty(Measurements.Load([_folder.Write("data.txt", string.Concat(rows))], new() { Dt = 1 }).Warnings);
    }

    [Fact]
    public void A_warning_about_missing_values_names_the_column() =>
        Assert.Contains(Read("t,q,v\n0,1,1\n1,2,2\n2,3,\n3,4,4\n4,5,6\n").Warnings, warning =>
            warning.Contains("missing values, in 'v'")
        );

    [Theory]
    [InlineData("windows-1251", "Время;угол", false)]
    [InlineData("shift_jis", "時間;角度", false)]
    [InlineData("gbk", "时间;角度", false)]
    [InlineData("windows-1253", "t;γωνία", true)]
    public void A_code_page_is_recognised_by_its_word_for_time_or_else_asked_for(
        string name,
        string header,
        bool isAsked
    )
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        File.WriteAllBytes(_folder["a.csv"], Encoding.GetEncoding(name).GetBytes(header + "\n0;1\n1;3\n2;2\n"));

        Measurements guessed = Measurements.Load([_folder["a.csv"]]);
        Measurements data = isAsked ? Measurements.Load([_folder["a.csv"]], new() { Encoding = name }) : guessed;

        Assert.Equal(isAsked, guessed.Warnings.Any(warning => warning.Contains("--encoding")));
        Assert.Equal(header, $"{data.TimeColumn};{data.Columns[0]}");
    }

    [Fact]
    public void Gzipped_text_is_the_same_dataset_and_is_refused_if_it_is_cut_short()
    {
        string plain = Path.Join(Folder, "legends.xvg");
        byte[] text = File.ReadAllBytes(plain);
        byte[] members = [.. Gzip(text[..500]), .. Gzip(text[500..])];
        File.WriteAllBytes(_folder["whole"], Gzip(text));
        File.WriteAllBytes(_folder["members"], members);
        File.WriteAllBytes(_folder["cut"], Gzip(text)[..^30]);

        Assert.Equal(Measurements.Load([plain]).ToBytes(), Measurements.Load([_folder["whole"]]).ToBytes());
        Assert.Equal(Measurements.Load([plain]).ToBytes(), Measurements.Load([_folder["members"]]).ToBytes());
        Assert.Contains(
            "damaged gzip",
            Assert.Throws<InputException>(() => Measurements.Load([_folder["cut"]])).Message
        );
    }

    [Fact]
    public void No_mutation_of_an_awkward_file_ends_in_anything_but_data_or_a_clear_refusal()
    {
        const string Marks = ",;\t \"\n#@-.:()[]e019x";
        string[] texts =
        [
            .. Expected
                .Where(file => !file.Key.EndsWith(".mat", StringComparison.Ordinal))
                .Select(file => File.ReadAllText(Path.Join(Folder, file.Key))),
        ];
        string[] flags = ["", "", "--transpose", "--dt 1", "--by 2", "--series-width 2", "--series-length 3"];
        var edit =
            from at in Gen.Int[0, 400]
            from cut in Gen.Int[0, 30]
            from mark in Gen.Int[0, Marks.Length - 1]
            select (at, cut: cut < 27 ? cut % 3 : cut, mark);
        (
            from file in Gen.Int[0, texts.Length - 1]
            from flag in Gen.Int[0, flags.Length - 1]
            from edits in edit.Array[1, 4]
            select (file, flag, edits)
        ).Check(2500, trial =>
        {
            string text = trial.edits.Aggregate(texts[trial.file], (so, e) =>
                so.Remove(e.at % (so.Length - e.cut), e.cut).Insert(e.at % (so.Length - e.cut), $"{Marks[e.mark]}")
            );
            Exception error = Record.Exception(() =>
                Measurements.Load([_folder.Write("data.csv", text)], Typed.Options(flags[trial.flag]))
            );
            Assert.True(error is null or InputException, $"{error}\n{flags[trial.flag]}\n{text}");
        });
    }

    public void Dispose() => _folder.Dispose();

    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Optimal))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>Reads the file, takes the flag from what that says, and reads it again.</summary>
    private static string Follow(string path, ReadOptions options, string flag)
    {
        string said = "";
        Exception refusal = Record.Exception(() =>
            said = string.Join(' ', Measurements.Load([path], options).Warnings)
        );
        Match advice = Assert.Single(Flag().Matches(refusal?.Message ?? said), match => match.Groups[1].Value == flag);
        Measurements data = Measurements.Load([path], options.With(advice.Value));
        string size = $"{data.Trajectories.Series.Count}×{data.Trajectories.Series[0].Steps + 1}";
        return $"{size}: {string.Join(' ', data.Columns)}, {data.Trajectories.MedianStep()}";
    }

    private static Measurements ReadAwkward(string name)
    {
        string flags = string.Join(' ', Expected[name]["flags"]?.AsArray().Select(flag => (string)flag) ?? []);
        return Measurements.Load([Path.Join(Folder, name)], Typed.Options(flags));
    }

    [GeneratedRegex(@"(--[a-z-]+)(?: (\w[\w:]*(?:\.\d+)?))?")]
    private static partial Regex Flag();

    private Measurements Read(string text) => Measurements.Load([_folder.Write("data.csv", text)]);
}
