using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Data.Files;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public sealed class AdviceTests : IDisposable
{
    private static readonly double[] Noise = Numeric.Random(200, seed: 3);

    private readonly TempFolder _folder = new();

    [Fact]
    public void Advice_is_withheld_if_it_would_leave_the_rows_in_no_order()
    {
        string smooth = Refusal("t,who,q", n => $"{n / 2},{"ab"[n % 2]},{Math.Sin(0.05 * n) + n % 2}");
        string random = Refusal("t,who,q", n => $"{n / 2},{"ab"[n % 2]},{Noise[n]}");

        Assert.EndsWith("give --by who. If its values are separate runs, give --series who.", smooth);
        Assert.EndsWith("They differ in 'who'. --by may settle this.", random);
    }

    [Theory]
    [InlineData("s", true)]
    [InlineData("x", false)]
    public void A_coordinate_is_never_offered_as_the_time(string name, bool isOffered) =>
        Assert.Equal(
            isOffered,
            Refusal($"{name},q", n => $"{Math.Log(n + 2)},{Math.Sin(0.1 * n)}").Contains("--time 1")
        );

    [Fact]
    public void Only_the_sound_one_of_two_alternatives_is_left_and_each_is_tried_once()
    {
        string[] files = [_folder.Write("data.csv", "text")];
        List<bool?> tried = [];
        Measurements Read(string[] some, ReadOptions options)
        {
            tried.Add(options.DecimalComma);
            return options.DecimalComma == true ? throw new InputException("No.") : Simulated.Oscillator(2);
        }

        var advice = new Advice(files, new(), Read);

        Assert.All(["One.", "Two."], cause =>
            Assert.Equal(
                $"{cause} Give --decimal point. Or use --dt.",
                advice.VetRefusal($"{cause} Give --decimal comma or --decimal point. Or use --dt.")
            )
        );
        Assert.Equal([true, false], tried);
    }

    [Fact]
    public void A_trial_reads_only_the_top_of_a_text()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 40_000).Select(n => $"{n:D50},{Math.Sin(0.01 * n):F6}\n");
        string file = _folder.Write("long.csv", "t,q\n" + string.Concat(rows));

        int read = Measurements.Load([file], new() { IsTrial = true, SeriesLength = 20_000 }).Trajectories.Rows;

        Assert.InRange(read, 10_000, TextLines.TrialCharacters / 60);
    }

    [Fact]
    public void A_large_binary_file_is_not_read_again_and_its_advice_loses_its_value()
    {
        File.WriteAllBytes(_folder["large"], new byte[17 << 20]);
        var advice = new Advice([_folder["large"]], new(), (_, _) => throw new InvalidOperationException());

        Assert.Equal("It fails. --array may settle this.", advice.VetRefusal("It fails. Choose, as in --array u."));
    }

    [Fact]
    public void Each_guess_is_kept_with_its_evidence()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 40)
            .Select(n => $"{n / 20};{n % 20 / 2};{"ab"[n % 2]};{n * n},5\n");

        Measurements data = Measurements.Load([
            _folder.Write("data.csv", "A title\nrun;t;body;x\n" + string.Concat(rows)),
        ]);

        Assert.Equal(
            [
                new("separator", "semicolons, decimal commas", "that splits 40 of 40 lines with digits alike"),
                new("header", "line 2", "it has a name for each column"),
                new("long table", "joined by body", "its name says that it holds bodies"),
                new("time", "t", "its name says so"),
                new Guess("series", "by run", "its name says so"),
            ],
            data.Guesses
        );
    }

    public void Dispose() => _folder.Dispose();

    private string Refusal(string header, Func<int, string> row)
    {
        string file = _folder.Write(
            "data.csv",
            string.Join('\n', Enumerable.Range(0, Noise.Length).Select(row).Prepend(header))
        );
        return Assert.Throws<InputException>(() => Measurements.Load([file])).Message;
    }
}
