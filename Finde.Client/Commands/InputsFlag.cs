using System.CommandLine;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Text;

namespace Finde.Client.Commands;

/// <summary>What drives the model in <c>predict</c>.</summary>
internal sealed class InputsFlag
{
    private readonly Option<string> _inputs = new("--inputs")
    {
        HelpName = "FILE|F=0",
        Description =
            "The inputs over time, or constant values. Default: the start's, or without --from the data's own.",
    };

    public InputsFlag(Command command) => command.Add(_inputs);

    /// <summary>One course for each series of the file. None if the flag was not given.</summary>
    /// <param name="dt">Between the rows of a file that has no time column.</param>
    public InputCourse[] Read(ParseResult parsed, IReadOnlyList<string> names, double dt)
    {
        if (parsed.GetValue(_inputs) is not { } text)
        {
            return [];
        }

        if (names.Count == 0)
        {
            throw new InputException(
                $"{_inputs.Name}: the model has no inputs. Name them with inputs when you train it."
            );
        }

        if (Path.Exists(text) || !text.Contains('=', StringComparison.Ordinal))
        {
            return InputCourse.OfEach(ReadFile(text, names, dt).Whole.Series);
        }

        Dictionary<int, double> values = Assignments.Parse(text, names, _inputs.Name, "input");
        double ValueOf(string name, int position) =>
            values.TryGetValue(position, out double value)
                ? value
                : throw new InputException($"{_inputs.Name} has no value for {name.Quoted()}.");

        return [InputCourse.Constant([.. names.Select(ValueOf)])];
    }

    private static Measurements ReadFile(string file, IReadOnlyList<string> names, double dt)
    {
        var options = new ReadOptions
        {
            State = string.Join(',', ColumnNames.Symbols(names)),
            Parameters = "none",
            Grid = GridKind.None,
        };
        Measurements data;
        try
        {
            data = Measurements.Load([file], options);
        }
        catch (InputException error)
        {
            // A step stands in for a time column that is missing, never for one that is at fault.
            data = WithoutTime(file, options with { Dt = dt })
                ?? throw new InputException(error.Message.Replace("--state", "the input", StringComparison.Ordinal));
        }

        ConsoleApp.WriteMessage($"Inputs from {ReadingLine.Of(data)}");
        return data;
    }

    private static Measurements? WithoutTime(string file, ReadOptions options)
    {
        try
        {
            return Measurements.Load([file], options) is { TimeColumn: null } data ? data : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
