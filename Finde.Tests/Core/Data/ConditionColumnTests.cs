using Finde.Core;
using Finde.Core.Data;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

/// <summary>Parameters and inputs, in each layout of a file.</summary>
public sealed class ConditionColumnTests : IDisposable
{
    private const int Runs = 5;
    private const int Rows = 40;

    private readonly TempFolder _folder = new();

    private static IEnumerable<(int Run, int Row)> InBlocks =>
        from run in Enumerable.Range(0, Runs)
        from row in Enumerable.Range(0, Rows)
        select (run, row);

    [Theory]
    [InlineData("k", "restarts", "")]
    [InlineData("n", "restarts", "")]
    [InlineData("i", "restarts", "--series i --parameters i")]
    [InlineData("k", "runs on", "")]
    [InlineData("k", "runs on", "--parameters k")]
    [InlineData("k", "is missing", "--dt 0.125")]
    [InlineData("k", "is shared", "--parameters k")]
    [InlineData("k", "is shared", "--series k --parameters k")]
    public void Runs_are_told_apart_by_their_parameter_alone(string name, string time, string flags)
    {
        string Line((int Run, int Row) at)
        {
            double t = 0.125 * (time == "runs on" ? at.Run * Rows + at.Row : at.Row);
            return $"{(time == "is missing" ? "" : t)},{X(at.Run, at.Row)},{at.Run + 1}";
        }

        var order = time == "is shared" ? InBlocks.OrderBy(at => at.Row) : InBlocks;

        AssertRuns(Read(order.Select(Line).Prepend($"t,x,{name}"), flags), name);
    }

    [Fact]
    public void Each_file_may_have_its_own_value()
    {
        foreach (IGrouping<int, int> run in InBlocks.GroupBy(at => at.Run, at => at.Row))
        {
            IEnumerable<string> lines = run.Select(row => $"{0.125 * row},{X(run.Key, row)},{run.Key + 1}\n");
            _folder.Write($"{run.Key}.csv", "t,x,n\n" + string.Concat(lines));
        }

        Measurements data = Measurements.Load([_folder.Path]);

        AssertRuns(data, "n");
        Assert.EndsWith(
            "200 rows in 5 series, by file; time t in steps of 0.125; state x; parameters n.",
            ReadingLine.Of(data)
        );
    }

    [Fact]
    public void In_a_long_table_only_what_differs_between_bodies_gets_a_column_for_each()
    {
        IEnumerable<string> lines =
            from at in InBlocks
            from body in Enumerable.Range(1, 2)
            select $"{0.125 * at.Row},{body},{body * X(at.Run, at.Row)},{at.Run + 1},{body + at.Run},{at.Row}";

        Measurements data = Read(lines.Prepend("t,ball,x,k,m,n"), "--by ball --parameters k,m --inputs n");

        Assert.Equal(["k", "n", "x_1", "m_1", "x_2", "m_2"], data.Columns);
        Assert.Equal(["k", "m_1", "m_2"], data.Parameters);
        Assert.Equal(["n"], data.Inputs);
        Assert.Equal([3, 7, X(2, 7), 3, 2 * X(2, 7), 4], data.Trajectories.Series[2][7].ToArray());
    }

    [Fact]
    public void Bodies_that_repeat_within_one_time_are_refused()
    {
        IEnumerable<string> lines = InBlocks
            .OrderBy(at => at.Row)
            .Select(at => $"{at.Row},{at.Run % 2},{X(at.Run, at.Row)}");

        Assert.Contains(
            "further labels",
            Assert.Throws<InputException>(() => Read(lines.Prepend("t,ball,x"), "--by ball")).Message
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void A_white_or_stepped_input_is_no_noise_and_hides_no_missing_velocity(int held)
    {
        double[] force = Numeric.Random(3000, seed: 2);
        List<string> lines = ["t,x,v,F"];
        (double x, double v) = (0, 0);
        for (int row = 0; row < force.Length; row++)
        {
            lines.Add($"{0.1 * row},{x},{v},{force[row / held]}");
            v += 0.1 * (force[row / held] - x - 0.2 * v);
            x += 0.1 * v;
        }

        var whole = new DataChecks(Read(lines, "--inputs F"));

        Assert.Empty(whole.Warnings());
        Assert.Equal(0, whole.NoiseShares[2]);
        Assert.Single(Read(lines, "").Trajectories.Series);
        Assert.Contains("incomplete", Assert.Single(new DataChecks(Read(lines, "--inputs F --state x")).Warnings()));
    }

    [Fact]
    public void A_state_that_goes_where_its_input_pushes_is_complete()
    {
        IEnumerable<string> lines = Enumerable
            .Range(0, 600)
            .Select(n => $"{0.1 * n},{Math.Sin(0.1 * n)},{Math.Cos(0.1 * n)}");

        Assert.Empty(new DataChecks(Read(lines.Prepend("t,x,F"), "--inputs F")).Warnings());
    }

    public void Dispose() => _folder.Dispose();

    private static double X(int run, int row) => Math.Exp(-0.02 * (run + 1) * row);

    private static void AssertRuns(Measurements data, string parameter)
    {
        Assert.Equal([parameter], data.Parameters);
        Assert.Equal(Enumerable.Repeat(Rows - 1, Runs), data.Trajectories.Series.Select(series => series.Steps));
        Assert.Equal(
            InBlocks.SelectMany(at => new[] { X(at.Run, at.Row), at.Run + 1 }),
            data.Trajectories.Series.SelectMany(series => series.States)
        );
        Assert.Equal(0.125, data.Trajectories.MedianStep());
    }

    private Measurements Read(IEnumerable<string> lines, string flags) =>
        Measurements.Load([_folder.Write("data.csv", string.Join('\n', lines))], Typed.Options(flags));
}
