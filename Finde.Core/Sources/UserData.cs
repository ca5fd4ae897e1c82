using Finde.Core.Data;
using Finde.Core.Systems;
using Finde.Core.Text;

namespace Finde.Core.Sources;

/// <summary>What a user names as data: files of measurements, or a file of equations to simulate.</summary>
internal static class UserData
{
    public static Measurements Load(string[] paths, ReadOptions options)
    {
        if (Array.Find(paths, EquationFile.IsOne) is not { } path)
        {
            return Measurements.Load(paths, options);
        }

        if (paths.Length > 1 || options with { Dt = null, State = null } != new ReadOptions())
        {
            throw new InputException(
                $"{path.Printable()} holds equations. Give it alone, "
                    + "and of the flags for reading a file only --dt and --state."
            );
        }

        Equations equations = EquationFile.Read(path);
        Trajectories series = (equations with { Dt = options.Dt ?? equations.Dt }).Simulate();
        var data = new Measurements(Path.GetFileName(path).Printable(), equations.State, series.Series)
        {
            Origin = new(paths, options),
            Layout = "equations",
        };
        return options.State is null
            ? data
            : data.SelectColumns([
                .. options.State.Split(',').Select(name => Column(equations.State, name.Trim(' ', '"'))).Distinct(),
            ]);
    }

    private static int Column(string[] state, string name) =>
        Array.IndexOf(state, name) is >= 0 and int column
            ? column
            : throw new InputException($"--state: there is no element {name.Quoted()}. {Suggestion.For(name, state)}");
}
