using System.IO.Compression;
using System.Text;
using CsCheck;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Data.Files;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public sealed class TextFileTests : IDisposable
{
    private const string Clean = "t,q,v\n0,1.5,-0.25\n0.5,2.5,0.125\n1,-3.75,1000.5\n1.5,4,0.001\n";

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("t;q;v\r\n0;1,5;-0,25\r\n0,5;2,5;0,125\r\n1;-3,75;1.000,5\r\n1,5;4;1,0E-3\r\n")]
    [InlineData("t\tq\tv\t\r0\t1.5\t-0.25\t\r0.5\t2.5\t0.125\t\r1\t-3.75\t1,000.5\t\r1.5\t4\t1e-003\t")]
    [InlineData("  t    q     v\n  0   1.5  −0.25 \n 0.5  2.5  .125\n\n  1  -3.75 1.0005D+03\n 1.5  +4   0.001\n")]
    [InlineData(
        "\"t\",\"q\",\"v\"\n\"0\",\"1,5\",\"-0,25\"\n\"0,5\",\"2,5\",\"0,125\"\n\"1\",\"-3,75\",\"1000,5\"\n\"1,5\",\"4\",\"0,001\"\n"
    )]
    [InlineData(
        "Run of 3 May, the \"long one\nRate,100\nGain,2,3\n\n# note\nt, q, v\n0, 1.5, -0.25\n0.5, 2.5, "
            + "0.125\n,,\n# pause\n1, -3.75, 1000.5\n1.5, 4, 0.001\nThat is all, 4 rows.\nMean,1.06,250.1\n"
    )]
    [InlineData("t;q;v\n0.000;1,5;-0,25\n0.500;2,5;0,125\n1.000;-3,75;1000,5\n1.500;4,0;0,001\n")]
    [InlineData("t,q,v\n-,-,-\n0,1.5,(0.25)\n0.5,2.5,0.125\n1,3.75-,1000.5\n1.5,4,0.001\n")]
    [InlineData(
        ",t,step,q,v,note\n0,0,10,1.5,-0.25,\n5,0.5,20,2.5,0.125,\n10,1,30,-3.75,1000.5,look\n15,1.5,40,4,0.001,\n"
    )]
    [InlineData("\"t\" \"q\" \"v\"\n\"1\" 0 1.5 -0.25\n\"2\" 0.5 2.5 0.125\n\"3\" 1 -3.75 1000.5\n\"4\" 1.5 4 0.001\n")]
    [InlineData("Operator,Site,Rig\nt,q,v\n0,1.5,-0.25\n0.5,2.5,0.125\n1,-3.75,1000.5\n1.5,4,0.001\n")]
    [InlineData("# t q v\n# made by rk4\n0 1.5 -0.25\n0.5 2.5 0.125\n1 -3.75 1000.5\n1.5 4 0.001\n")]
    [InlineData(
        "Date,Time,q,v\n2024-01-31,23:59:59,1.5,-0.25\n2024-01-31,23:59:59.500000000,2.5,0.125\n2024-02-01,00:00:00,-3.75,1000.5\n2024-02-01,00:00:00.5,4,0.001\n"
    )]
    [InlineData("# t q v\n0 1.5 -0.25\n0.5 2.5 0.125\n1 -3.75 1000.5\n1.5 4 0.001\n")]
    [InlineData("%q v\r\n 0 0 1.5 -0.25 7\r\n 0 0.5 2.5 0.125 7\r\n 0 1 -3.75 1000.5 8\r\n 0 1.5 4 0.001 9\r\n")]
    [InlineData(
        ",day,t,q,note,v\n0,2024-01-02,0,1.5,ok,-0.25\n1,2024-01-02,0.5,2.5,\"a, "
            + "b\",0.125\n2,2024-01-02,1,-3.75,,1000.5\n3,2024-01-02,1.5,4,ok,0.001\n"
    )]
    [InlineData(
        "when,q,v\n2024-01-31T23:59:59Z,1.5,-0.25\n2024-01-31T23:59:59.5Z,2.5,0.125\n2024-02-01T00:00:00Z,-3.75,1000.5\n2024-02-01T00:00:00.5Z,4,0.001\n"
    )]
    [InlineData("t,q,v\n1.5,4,0.001\n1,-3.75,1000.5\n0.5,2.5,0.125\n0.25,,\n0,1.5,-0.25\n", 3)]
    [InlineData("t,q,v\n0,1.5,-0.25\n0.5,2.5,0.125\n0.5,2.5,0.125\n1,-3.75,1000.5\n1.5,4,0.001\n2,7")]
    public void An_ordinary_file_gives_the_same_data_as_a_clean_one(string text, int rows = 4)
    {
        Measurements found = Read(text);
        Series expected = Read(Clean).Trajectories.Series[0].Slice(4 - rows, rows - 1);

        Assert.Equal(["q", "v"], found.Columns);
        Assert.Equal(expected.States, Assert.Single(found.Trajectories.Series).States);
        Assert.Equal(expected.Intervals, found.Trajectories.Series[0].Intervals);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("latin1", false)]
    public void Names_and_units_survive_any_encoding(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(
            _folder["a.csv"],
            [
                .. mark ? encoding.GetPreamble() : [],
                .. encoding.GetBytes("Zeit;Höhe;Winkel\ns;µm;°\n0;1;2\n1;3;4\n2;5;6\n"),
            ]
        );

        Measurements data = Measurements.Load([_folder["a.csv"]]);

        Assert.Equal(["Zeit (s)", "Höhe (µm)", "Winkel (°)"], data.Columns.Prepend(data.TimeColumn));
    }

    [Theory]
    [InlineData("t,q\n0,1\n1,2\n2,3\n3,3\n0,4\n1,5\n2,5\n", "4 3")]
    [InlineData("run,t,q\na,0,1\nb,0,2\na,1,3\nb,1,4\na,2,5\n", "3 2")]
    [InlineData("t,q,v\n0,1,2\n0.5,3,4\n1,2,5\n", "3")]
    [InlineData("trial,t,q\n1,0,1\n,1,2\n2,5,3\n,6,4\n,7,5\n", "2 3")]
    [InlineData("t,q,v\n0,1,1\n1,2,1\n2,NaN,1\n3,4,1\n4,5,1\n5,6,1\n6,7,\n7,8,1\n8,9,1\n", "2 3 2")]
    public void Series_are_cut_by_their_column_by_restarts_and_by_missing_values(string text, string lengths) =>
        Assert.Equal(lengths, string.Join(' ', Read(text).Trajectories.Series.Select(series => series.Steps + 1)));

    [Fact]
    public void A_column_that_numbers_the_series_is_no_part_of_the_state_whatever_its_name()
    {
        const string Text =
            "Versuch,t,Weg s (m),m\n1,0,1,2\n1,1,2,2\n1,2,4,2\n1,3,5,2\n2,0,3,4\n2,1,5,4\n2,2,6,4\n2,3,9,4";

        Assert.Equal(["Weg s (m)", "m"], Read(Text).Columns);
        Assert.Equal(["Versuch", "Weg s (m)"], Read(Text, new() { State = "Versuch,Weg_s" }).Columns);
    }

    [Fact]
    public void Each_pair_keeps_its_own_step()
    {
        Assert.Equal([1, 1, 3, 0.5], Read("t,q\n0,1\n1,2\n2,3\n5,4\n5.5,5\n").Trajectories.Series[0].Intervals);
        Assert.Equal(
            [0.5, 0.5, 1.5, 0.5],
            Read("frame,q\n0,1\n1,2\n2,3\n5,4\n6,5\n", new() { Dt = 0.5 }).Trajectories.Series[0].Intervals
        );
    }

    [Fact]
    public void Flags_choose_columns_by_name_or_position()
    {
        Measurements data = Read("a (m),b,c,T\n5,0,1,9\n6,2,3,7\n7,3,2,8\n", new() { Time = "2", State = "T,A" });

        Assert.Equal(["T", "a (m)"], data.Columns);
        Assert.Equal([9, 5, 7, 6, 8, 7], data.Trajectories.Series[0].States);
        Assert.Equal([2, 1], data.Trajectories.Series[0].Intervals);
    }

    [Theory]
    [InlineData("T,p\n5,1\n7,2\n4,3\n6,4\n3,5\n")]
    [InlineData("t,T,p\n0,90,1\n1,70,2\n2,55,3\n3,45,4\n4,40,6\n")]
    [InlineData("\"T\" \"p\"\n\"1\" 20 1\n\"2\" 21 2\n\"3\" 23 3\n\"4\" 27 4\n\"5\" 35 6\n")]
    public void A_temperature_is_not_taken_for_the_time(string text) =>
        Assert.Equal(["T", "p"], Read(text, new() { Dt = 1 }).Columns);

    [Fact]
    public void Without_a_time_column_an_empty_line_ends_a_series_only_where_the_state_jumps() =>
        Assert.Equal(
            [5, 2],
            Read("q\n1.0\n1.1\n1.3\n\n1.4\n1.6\n1.7\n\n# run 2\n9.0\n9.1\n9.3\n", new() { Dt = 1 })
                .Trajectories.Series.Select(series => series.Steps)
        );

    [Fact]
    public void A_date_written_as_one_number_advances_by_days() =>
        Assert.Equal(
            [86_400, 86_400],
            Read("date,q\n20240130,1.5\n20240131,2.5\n20240201,4.5\n").Trajectories.Series[0].Intervals
        );

    [Theory]
    [InlineData("5,1\n3,2\n4,7\n", "line 1: the comma in '5,1'", "--decimal")]
    [InlineData("t;q\n0;1,234\n1;2,345\n2;3,456\n", "line 2: the comma in '1,234'", "--decimal")]
    [InlineData("q,v\n5.5,1\n3.5,2\n4.5,7\n", "no column looks like the time", "--dt")]
    [InlineData("date,q\n01/02/2024,1\n01/03/2024,5\n01/04/2024,2\n", "no column looks like the time", "--dt")]
    [InlineData("q,\n1,1/2/2024 6:00\n5,1/3/2024 6:00\n2,1/4/2024 6:00\n", "dates in column 2", "2024-12-31")]
    [InlineData("t,who,q\n0,a,1\n0,b,2\n1,a,3\n1,b,4\n", "line 3: this row has the same time", "--series")]
    [InlineData("t,q,v\n0,1,2\n1,2,3\n2,3.4.5,4\n3,4,5\n4,5,6\n", "line 4: '3.4.5' in column 2", "not a number")]
    [InlineData("t,q,v\n0,1O,2\n1,2,3\n2,3,4\n3,4,5\n", "line 2: '1O' in column 2", "not a number")]
    [InlineData("t,q,v\nlost,1,2\n1,2,3\n2,3,4\n3,4,5\n", "line 2: 'lost' in column 1", "not a number")]
    [InlineData("lost,5,2,3\n1,2,3,4\n2,3,4,5\n3,4,5,6\n", "line 1: 'lost' in column 1", "not a number")]
    [InlineData("t q v\n0 1 2\n1 2 3\n2 3\n3 4 5\n4 5 6\n", "line 4: this row has 2 fields", "others have 3")]
    [InlineData("Dear diary,\nnothing moved.\n", "has no rows of numbers", "")]
    [InlineData("", "has no rows of numbers", "")]
    [InlineData("t,q\n0,1\0\0x\n", "is not text", "")]
    public void What_is_ambiguous_or_broken_is_refused_with_its_cause(string text, string cause, string remedy)
    {
        string message = Assert.Throws<InputException>(() => Read(text)).Message;

        Assert.Contains(cause, message);
        Assert.Contains(remedy, message);
    }

    [Fact]
    public void A_folder_is_one_dataset_whose_files_must_have_the_same_columns()
    {
        _folder.Write("1.csv", "t,q,v\n0,1,2\n1,3,4\n");
        _folder.Write("2.txt", "v q t\n6 5 0\n8 7 1\n");
        _folder.Write("README.md", "Runs 1 and 2.");

        Assert.Equal(
            [1, 2, 3, 4, 5, 6, 7, 8],
            Measurements.Load([_folder.Path]).Trajectories.Series.SelectMany(series => series.States)
        );

        _folder.Write("3.csv", "t,q,w\n0,1,2\n1,3,4\n");
        Assert.Contains(
            "3.csv: its columns (q, w) are not those of",
            Assert.Throws<InputException>(() => Measurements.Load([_folder.Path])).Message
        );
    }

    [Fact]
    public void A_file_or_a_line_past_the_limit_is_refused()
    {
        using (FileStream sparse = File.Create(_folder["huge.csv"]))
        {
            sparse.SetLength(ReadLimits.MaxBytes + 1);
        }

        Assert.Contains(
            "limit of 2 GiB",
            Assert.Throws<InputException>(() => Measurements.Load([_folder["huge.csv"]])).Message
        );
        Assert.Contains(
            "line 2: the line is longer",
            Assert.Throws<InputException>(() => Read("t,q\n" + new string('1', 3 * ReadLimits.MaxLineLength))).Message
        );
    }

    [Fact]
    public void Too_many_numbers_are_refused_before_any_is_read()
    {
        var random = new Random(1);
        IEnumerable<string> lines = Enumerable
            .Range(0, 1000)
            .Select(_ => string.Join(',', random.GetItems<int>([1, 2, 3], 8)) + "\n");
        byte[] block = Encoding.ASCII.GetBytes(string.Concat(lines));
        using (var packer = new GZipStream(File.Create(_folder["many.gz"]), CompressionLevel.Fastest))
        {
            for (int written = 0; written <= ReadLimits.MaxValues; written += block.Length / 2)
            {
                packer.Write(block);
            }
        }

        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(
            "200,000,000 numbers",
            Assert.Throws<InputException>(() => Measurements.Load([_folder["many.gz"]])).Message
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);
    }

    [Fact]
    public void No_mutation_of_a_file_ends_in_anything_but_data_or_a_clear_refusal()
    {
        const string Text = "# a\nrun,t (s),q,v\n1,0,1.5,-2\n1,0.5,2,3e2\n1,1,,4\n2,0,5,6\n2,1,7,8\n2,2,9,1\nend\n";
        const string Marks = ",;\t \"\n\r#%-.:/e019ax\0";
        var edit =
            from at in Gen.Int[0, Text.Length - 14]
            from cut in Gen.Int[0, 3]
            from mark in Gen.Int[0, Marks.Length - 1]
            select (at, cut, mark);
        edit.Array[1, 5]
            .Select(edits =>
                edits.Aggregate(Text, (text, e) => text.Remove(e.at, e.cut).Insert(e.at, Marks[e.mark].ToString()))
            )
            .Check(1500, text =>
            {
                Exception error = Record.Exception(() =>
                    Assert.All(Read(text).Trajectories.Series, series =>
                        Assert.True(series.States.All(double.IsFinite) && series.Intervals.All(step => step > 0))
                    )
                );

                Assert.True(error is null or InputException, error?.ToString());
            });
    }

    public void Dispose() => _folder.Dispose();

    private Measurements Read(string text, ReadOptions? options = null) =>
        Measurements.Load([_folder.Write("data.csv", text)], options);
}
