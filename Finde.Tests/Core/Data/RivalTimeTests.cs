using Finde.Core.Data;
using Finde.Tests.Support;
using static System.FormattableString;

namespace Finde.Tests.Core.Data;

public sealed class RivalTimeTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("model_number,star_age,x", 2)]
    [InlineData("step,tau,x", 2)]
    [InlineData("cycle,x,wallTime", 3)]
    [InlineData("nout,x,clock [s]", 3)]
    public void A_count_that_is_taken_for_the_time_names_its_rival(string names, int rising)
    {
        Measurements data = Read(names, rising);
        Measurements advised = Read(names, rising, $"--time {rising}");

        Assert.EndsWith($"give --time {rising}.", Assert.Single(data.Warnings), StringComparison.Ordinal);
        Assert.Equal(["x"], advised.Columns);
    }

    [Theory]
    [InlineData("t,product,x", 2, "")]
    [InlineData("step,x,voltage", 3, "")]
    [InlineData("", 2, "")]
    [InlineData("step,product,x", 2, "--time step")]
    [InlineData("step,product,x", 2, "--dt 0.5")]
    [InlineData("step,product,x", 2, "--state product,x")]
    public void A_state_may_only_rise(string names, int rising, string flags) =>
        Assert.Empty(Read(names, rising, flags).Warnings);

    public void Dispose() => _folder.Dispose();

    /// <param name="rising">The place of the column that only rises, after the count.</param>
    private Measurements Read(string names, int rising, string flags = "")
    {
        string Row(int n)
        {
            List<double> values = [n, Math.Sin(0.1 * n)];
            values.Insert(rising - 1, 0.1 * n + 0.001 * n * n);
            return string.Join(',', values.Select(value => Invariant($"{value}")));
        }

        string path = _folder.Write("data.csv", string.Join('\n', Enumerable.Range(1, 60).Select(Row).Prepend(names)));
        return Measurements.Load([path], Typed.Options(flags));
    }
}
