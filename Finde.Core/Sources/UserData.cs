using Finde.Core.Data;
using Finde.Core.Data.Files;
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

        ReadOptions ofFiles = options with { Dt = null, State = null, Parameters = null, Inputs = null };
        if (paths.Length > 1 || ofFiles != new ReadOptions())
        {
            throw new InputException(
                $"{path.Printable()} holds equations. Give it alone, "
                    + "and of the flags for reading a file only --dt, --state, --parameters and --inputs."
            );
        }

        Equations equations = EquationFile.Read(path);
        Trajectories series = (equations with { Dt = options.Dt ?? equations.Dt }).Simulate();
        var simulated = new Measurements(Path.GetFileName(path).Printable(), equations.Columns, series.Series)
        {
            Origin = new(paths, options),
            Layout = "equations",
        };
        string[] inputs = ConditionFinder.Names(options.Inputs) ?? [.. equations.Inputs.Select(input => input.Name)];
        IEnumerable<string> guessed = simulated.WithConditions(parameters: null, inputs).Parameters;
        string[] parameters = ConditionFinder.Names(options.Parameters)
            ?? [.. guessed.Union(equations.Parameters).Except(inputs)];
        Measurements data = simulated.WithConditions(parameters, inputs);
        if (options.State is null)
        {
            return data;
        }

        IEnumerable<int> state = options
            .State.Split(',')
            .Select(name => Column(equations.Columns, name.Trim(' ', '"')));
        return data.SelectColumns([.. state.Union(data.Conditions?.All ?? [])]);
    }

    private static int Column(string[] state, string name) =>
        Array.IndexOf(state, name) is >= 0 and int column
            ? column
            : throw new InputException($"--state: there is no element {name.Quoted()}. {Suggestion.For(name, state)}");
}
