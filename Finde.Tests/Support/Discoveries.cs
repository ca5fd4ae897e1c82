using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Families;
using Finde.Core.Systems;

namespace Finde.Tests.Support;

internal static class Discoveries
{
    /// <summary>All of a file of equations for one position, but its rates.</summary>
    public const string Spring = "state: [x, v]\nstarts: { x: [-1, 1], v: [-1, 1] }\ndt: 0.1\n";

    public static string Example(string system) =>
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Systems", system + ".yaml"));

    public static Measurements Solved(string yaml)
    {
        Equations equations = EquationFile.Parse(yaml, "test");
        return new("test", equations.State, equations.Simulate().Series);
    }

    public static Findings Find(Measurements data) => Pipeline.FindFormulas(data, TermBuilder.Functions, 0, new());

    /// <summary>Without networks.</summary>
    public static Verdict Ask(Measurements data) => data.Discover(new() { Train = false }).Verdict;
}
