using System.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Data.Files;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Client.Commands;

/// <summary>Where <c>predict</c> starts, and with which parameters.</summary>
internal sealed class StartFlags
{
    private readonly Option<string[]> _from = new("--from")
    {
        HelpName = "A,B,C|FILE",
        Description = "A state, or a file with one in each row. May be repeated. Default: the data's first state.",
    };
    private readonly Option<string> _parameters = new("--parameters")
    {
        HelpName = "K=2,M=1",
        Description = "The parameters' values, in place of the start's.",
    };

    public StartFlags(Command command)
    {
        command.Add(_from);
        command.Add(_parameters);
    }

    public bool HasStates(ParseResult parsed) => parsed.GetValue(_from) is { Length: > 0 };

    /// <summary>Each start, with a number for every column of the data.</summary>
    /// <param name="hasInputs">Whether the inputs come from elsewhere, so that a start need not give them.</param>
    public double[][] Read(ParseResult parsed, Measurements data, bool hasInputs)
    {
        Dictionary<int, double> parameters = parsed.GetValue(_parameters) is { } text
            ? Assignments
                .Parse(text, data.Parameters, _parameters.Name, "parameter")
                .ToDictionary(given => data.Conditions!.Parameters[given.Key], given => given.Value)
            : [];
        int[] given = [.. parameters.Keys, .. hasInputs ? data.Conditions!.Inputs : []];
        int[] needed = [.. Enumerable.Range(0, data.Columns.Count).Except(given)];
        double[][] starts = HasStates(parsed)
            ? [.. parsed.GetValue(_from)!.SelectMany(from => States(from, data, needed))]
            : [data.Trajectories.Series[0][0].ToArray()];
        foreach (double[] start in starts)
        {
            foreach ((int column, double value) in parameters)
            {
                start[column] = value;
            }
        }

        return starts;
    }

    private static IEnumerable<double[]> States(string text, Measurements data, int[] needed)
    {
        double[] Widened(double[] values)
        {
            var row = new double[data.Columns.Count];
            foreach ((int column, double value) in needed.Zip(values))
            {
                row[column] = value;
            }

            return row;
        }

        string[] names = [.. needed.Select(column => data.Columns[column])];
        if (File.Exists(text))
        {
            return StartStates.Read(text, names).Select(Widened);
        }

        double?[] parsed = [.. text.Split(',').Select(Numbers.Parse)];
        if (parsed.Contains(null))
        {
            string expected = $"numbers for {string.Join(", ", names)}, separated by commas and with decimal points";
            throw new InputException($"--from {text.Quoted()} is neither a file nor {expected}.");
        }

        double[] numbers = [.. parsed.OfType<double>()];
        return numbers.Length == needed.Length ? [Widened(numbers)]
            : numbers.Length == data.Columns.Count ? [numbers]
            : throw new InputException(
                Invariant(
                    $"A state needs {needed.Length} finite numbers: {string.Join(", ", names)}.{Remedy(data, needed)}"
                )
            );
    }

    /// <summary>How else the needed columns that are not state can be given.</summary>
    private static string Remedy(Measurements data, int[] needed)
    {
        string[] symbols = ColumnNames.Symbols(data.Columns);
        string[] parameters =
        [
            .. needed.Intersect(data.Conditions?.Parameters ?? []).Select(column => symbols[column] + "=…"),
        ];
        List<string> flags = parameters.Length > 0 ? [$"--parameters {string.Join(',', parameters)}"] : [];
        if (needed.Intersect(data.Conditions?.Inputs ?? []).Any())
        {
            flags.Add("--inputs FILE");
        }

        return flags.Count > 0
            ? $" Or give {string.Join(", ", data.StateColumns)} alone, with {string.Join(" and ", flags)}."
            : "";
    }
}
