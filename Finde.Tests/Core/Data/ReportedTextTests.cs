using System.Text.Json.Nodes;
using Finde.Core.Data;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

/// <summary>Files that release 1.1.0 misread, and others of their kinds.</summary>
public sealed class ReportedTextTests : IDisposable
{
    private static readonly string Folder = Path.Join(AppContext.BaseDirectory, "Files", "reported-text");
    private static readonly JsonObject Expected = JsonNode
        .Parse(File.ReadAllText(Path.Join(Folder, "expected.json")))
        .AsObject();

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Files => [.. Expected.Select(file => file.Key)];

    [Theory]
    [MemberData(nameof(Files))]
    public void A_reported_file_gives_its_values_under_their_names(string name)
    {
        JsonNode expected = Expected[name];
        string flags = string.Join(' ', expected["flags"].AsArray().Select(flag => (string)flag));

        Measurements data = Measurements.Load([Path.Join(Folder, name)], Typed.Options(flags));

        Trajectories all = data.Trajectories;
        (double[] mean, double[] deviation) = all.Moments();
        Assert.Equal(((int)expected["series"], (int)expected["rows"]), (all.Series.Count, all.Rows));
        Assert.Equal((double)expected["dt"], all.MedianStep(), 1e-9);
        Assert.Equal(expected["columns"].AsArray().Count, data.Columns.Count);
        Assert.All(expected["columns"].AsArray(), (column, i) =>
        {
            double[] values = [.. all.Series.SelectMany(series => series.Column(i))];
            Assert.Matches((string)column["name"] ?? "", data.Columns[i]);
            Assert.Equal(((double)column["min"], (double)column["max"]), (values.Min(), values.Max()));
            Assert.Equal((double)column["mean"], mean[i], 1e-6);
            Assert.Equal((double)column["std"], deviation[i], 1e-6);
        });
        Assert.InRange(new DataChecks(data).NoiseShares.Max(), 0, 1e-4);
    }

    [Theory]
    [InlineData("x₂ x₁ x₀", "x2 x1 x0")]
    [InlineData("θ₁ ω₁ θ₂ ω₂", "θ1 ω1 θ2 ω2")]
    [InlineData("x² x¹", "x2 x1")]
    [InlineData("q[0] q[1] p(1)", "q0 q1 p1")]
    [InlineData("q[1] q[2]", "q_1 q_2")]
    [InlineData("x x' x′′", "x x_prime x_prime_prime")]
    public void A_symbol_never_carries_another_columns_number(string columns, string symbols) =>
        Assert.Equal(symbols.Split(' '), ColumnNames.Symbols(columns.Split(' ')));

    /// <summary>In a row, n is its number, t a time, and q and p are the state.</summary>
    [Theory]
    [InlineData("# θ₁ p", "t,q,p", "θ₁")]
    [InlineData("t q p", "t\tq\tp", "q")]
    [InlineData("#q,p", "7;t;q;p", "q")]
    [InlineData("# t q p", "n t q p", "q")]
    [InlineData("% q p", "3 n t q p", "q")]
    [InlineData("% q p", "t q p p", "q")]
    [InlineData("a,q,p\n[Data]", "t,q,p", "q")]
    public void A_header_names_the_state_whatever_it_leaves_out(string header, string row, string first)
    {
        string Field(char letter, int n) =>
            letter switch
            {
                'n' => $"{n}",
                't' => $"{0.25 * n:F2}",
                'q' => $"{n * n + 0.5}",
                'p' => $"{-n * n * n - 0.5}",
                _ => $"{letter}",
            };
        IEnumerable<string> rows = Enumerable.Range(0, 12).Select(n => string.Concat(row.Select(c => Field(c, n))));

        Measurements data = Read(string.Join('\n', rows.Prepend(header)));

        Assert.Equal([first, "p"], data.Columns);
        Assert.Equal([9.5, -27.5], data.Trajectories.Series[0][3].ToArray());
        Assert.Equal(0.25, data.Trajectories.MedianStep());
    }

    [Theory]
    [InlineData(" X ={0}.0E+00 Y =-{0}.5E+00\n VX=-1.0E-02 VY= {0}.0E-01")]
    [InlineData("  {0}.0E+00 -{0}.5E+00\n -1.0E-02  {0}.0E-01")]
    public void A_record_of_Horizons_may_span_several_lines(string record)
    {
        IEnumerable<string> records = Enumerable
            .Range(1, 4)
            .Select(n => $"245154{n}.5000 = A.D. 2000-Jan-0{n} 00:00:00.0000 TDB \n{string.Format(record, n)}\n");

        Measurements data = Read(
            $"***\nMars (499)\n***\nJDTDB\n  X  Y\n  VX VY\n***\n$$SOE\n{string.Concat(records)}$$EOE\n1 2 3 4 5\n"
        );

        Assert.Equal(["JDTDB", "X", "Y", "VX", "VY"], data.Columns.Prepend(data.TimeColumn));
        Assert.Equal([4, -4.5, -0.01, 0.4], Assert.Single(data.Trajectories.Series).States[^4..]);
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void Logarithmic_times_keep_every_row_and_bring_no_false_alarm()
    {
        Measurements data = Measurements.Load([Path.Join(Folder, "stiff-log-times.csv")]);
        var checks = new DataChecks(data);

        Assert.Equal(
            "stiff-log-times.csv: 205 rows in 5 series, by run; time t in logarithmic steps from 7.783e-08 to 437.7; state A, B, C.",
            ReadingLine.Of(data)
        );
        Assert.Empty(data.Warnings.Concat(checks.Warnings()));
        Assert.InRange(checks.NoiseShares.Max(), 0, 1e-6);
        Assert.All(new DataChecks(data.WithNoise(0.01)).NoiseShares, share => Assert.InRange(share, 0.006, 0.014));
    }

    [Theory]
    [InlineData("t")]
    [InlineData("")]
    public void A_header_of_coordinates_with_decimal_commas_gives_a_grid(string corner)
    {
        string Row(string first, Func<int, double> value) =>
            string.Join(';', Enumerable.Range(0, 32).Select(i => $"{value(i):F4}").Prepend(first)).Replace('.', ',');
        IEnumerable<string> rows = Enumerable
            .Range(0, 9)
            .Select(n => Row($"{0.5 * n}", i => Math.Sin(Math.PI * i / 16 - 0.1 * n)));

        Measurements data = Read(string.Join('\n', rows.Prepend(Row(corner, i => 0.25 * i))));

        Assert.Equal(new GridAxis(32, 0.25, IsPeriodic: true), Assert.Single(data.Grid.Axes));
        Assert.Equal((9, 1), (data.Trajectories.Rows, data.Trajectories.Series[0][0][8]));
    }

    [Theory]
    [InlineData("t,q\n0,7\n1,5\n2,4\n3,\n", "7 5 4")]
    [InlineData("t,q\n1,200\n2,300\n3,150\n", "200 300 150")]
    [InlineData("t, q\n0, 7\n1, \n2, 5\n3, 4\n", "5 4")]
    [InlineData("q\n1,5\n2\n3,25\n", "1.5 2 3.25")]
    public void The_header_says_whether_a_comma_between_digits_separates_them(string text, string values) =>
        Assert.Equal(values, string.Join(' ', Read(text, "--dt 1").Trajectories.Series[0].States));

    public void Dispose() => _folder.Dispose();

    private Measurements Read(string text, string flags = "") =>
        Measurements.Load([_folder.Write("data.txt", text)], Typed.Options(flags));
}
