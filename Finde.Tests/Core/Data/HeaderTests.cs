using Finde.Core.Data;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

/// <summary>Names that are not one word to a column on the last line above the rows.</summary>
public sealed class HeaderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("# Column 1: time\n# Column 2: position (m)\n# Column 3: velocity", "time|position (m)|velocity")]
    [InlineData("# col. 0 = age\n# col. 1 = q\n# col. 2 = p", "age|q|p")]
    [InlineData("#  1 TIME   Since the start\n#  2 POS    Position\n#  3 VEL    Velocity", "TIME|POS|VEL")]
    [InlineData("# (1) t\n# (2) q\n# (3) p\n# Saved by hand", "t|q|p")]
    [InlineData("# Run 7\n# [1]=time  [2]=mass  [3]=1-mom", "time|mass|1-mom")]
    [InlineData("# format: 1:t (s), 2:q (m), 3:p", "t (s)|q (m)|p")]
    [InlineData("VARIABLES = \"t\" \"q pos\" \"p\"\nZONE T=\"a\" F=POINT", "t|q pos|p")]
    [InlineData("VARIABLES = \"t\"\n\"q\"\n\"p\"\nZONE\nDT=(SINGLE SINGLE SINGLE)", "t|q|p")]
    [InlineData("% Time (s)    Arm angle (rad)    Arm speed", "Time (s)|Arm angle (rad)|Arm speed")]
    [InlineData("# Time [fs] | Arm angle | Arm speed", "Time [fs]|Arm angle|Arm speed")]
    [InlineData("# t, arm angle, arm speed", "t|arm angle|arm speed")]
    [InlineData("(\"flow-time\" \"drag force\" \"lift\")", "flow-time|drag force|lift")]
    [InlineData("# age q p\n# k=1 m=2 g=9.8", "age|q|p")]
    [InlineData("VARIABLES = age, q, p\nZONE I=12, F=POINT", "age|q|p")]
    public void The_names_are_found_wherever_the_preamble_has_them(string preamble, string names) =>
        Assert.Equal(names, NamesUnder(preamble));

    [Theory]
    [InlineData("# 1. Taken in May\n# 2. Values are raw data\n# 3. No filter was used", "x1|x2|x3")]
    [InlineData("# Column 1: time of day\n# Column 3: speed of the arm", "x1|x2|x3")]
    [InlineData("# Run number 3    Operator A    Second lab", "x1|x2|x3")]
    [InlineData("# k=1 m=2 g=9.8", "x1|x2|x3")]
    [InlineData("# 1: time\n# 2: position\n# 3: momentum\nt q p", "t|q|p")]
    [InlineData("# 1: time\n# 2: position\n# 3: momentum\n# s q p", "s|q|p")]
    [InlineData("t k=1 m=2", "t|k=1|m=2")]
    [InlineData("age x=1 x=2", "age|x=1|x=2")]
    public void Notes_and_settings_are_not_taken_for_names(string preamble, string names) =>
        Assert.Equal(names, NamesUnder(preamble));

    [Theory]
    [InlineData("# 1:it 2:time 3:q", "time")]
    [InlineData("#  Step Nr.    Time[fs]    q", "Time[fs]")]
    [InlineData("step physical_time q", "physical_time")]
    public void A_count_of_steps_gives_way_to_the_time_beside_it(string header, string time)
    {
        Measurements data = Read(header, n => $"{32 * n} {0.25 * n * n} {Math.Sin(n)}");

        Assert.Equal((time, "q"), (data.TimeColumn, Assert.Single(data.Columns)));
    }

    public void Dispose() => _folder.Dispose();

    private string NamesUnder(string preamble)
    {
        Measurements data = Read(preamble, n => $"{0.25 * n} {Math.Sin(n)} {Math.Cos(n)}");
        return string.Join('|', data.Columns.Prepend(data.TimeColumn));
    }

    private Measurements Read(string preamble, Func<int, string> row) =>
        Measurements.Load([
            _folder.Write("data.txt", string.Join('\n', Enumerable.Range(0, 12).Select(row).Prepend(preamble))),
        ]);
}
