using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Data.Files;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Reports.Tables;

namespace Finde.Client.Commands;

internal sealed class PredictCommand : TrialCommand
{
    private const int MaxSteps = 10_000_000;

    private readonly Option<string[]> _from = new("--from")
    {
        HelpName = "A,B,C|FILE",
        Description = "A state, or a file with one in each row. May be repeated. Default: the data's first state.",
    };
    private readonly Option<int> _steps = new("--steps")
    {
        HelpName = "N",
        Description = "How many steps to take.",
        DefaultValueFactory = _ => 1000,
    };
    private readonly Option<double?> _dt = new("--dt")
    {
        HelpName = "STEP",
        Description = "Their length. Default: the data's.",
        CustomParser = Numbers.Option,
    };
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Default: standard output.",
    };

    public PredictCommand()
        : base(
            "predict",
            "Roll a trained model forward, to CSV.",
            "predict last --from 0.5,0.3,0.2 --steps 500 -o path.csv",
            ["csv"]
        ) => Array.ForEach<Option>([_from, _steps, _dt, _output], Add);

    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        PlannedTrial trial,
        LoadedModel loaded,
        CancellationToken cancellation
    )
    {
        var model = new TrainedModel(loaded);
        int steps = parsed.GetValue(_steps) is >= 0 and <= MaxSteps and var asked
            ? asked
            : throw new InputException($"--steps must be from 0 to {MaxSteps}.");
        double dt = parsed.GetValue(_dt) ?? model.Dt;
        Measurements data = await session.Data(trial.Settings.Data);
        double[][] starts = parsed.GetValue(_from) is { Length: > 0 } given
            ? [.. given.SelectMany(text => States(text, model.Columns))]
            : [data.Trajectories.Series[0][0].ToArray()];

        // Each start is checked here, before the output is opened.
        IEnumerable<double[]>[] paths = [.. starts.Select(start => model.Predict(start, steps, dt))];
        WarnOfFarStarts(starts, new StateRange(data));
        var lengths = new int[paths.Length];
        IEnumerable<object?[]> rows = paths.SelectMany(
            (path, series) =>
                path.Select(state =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return (object?[])
                        [series + 1, double.Parse($"{lengths[series]++ * dt:G12}"), .. state.Cast<object>()];
                })
        );
        await using (
            TextWriter writer = parsed.GetValue(_output) is { } file
                ? File.CreateText(file)
                : new StreamWriter(Console.OpenStandardOutput())
        )
        {
            new Records(["series", "t", .. model.Columns], rows).WriteCsv(writer);
        }

        foreach ((int series, int length) in lengths.Index().Where(path => path.Item <= steps))
        {
            ConsoleApp.WriteMessage(
                $"Series {series + 1} ends after {length - 1} steps: the model broke down, as it may far from its data."
            );
        }

        return lengths.All(length => length > steps) ? ExitCode.Done : ExitCode.Failed;
    }

    private static void WarnOfFarStarts(double[][] starts, StateRange range)
    {
        var far = starts
            .Select((start, index) => (Number: index + 1, Excess: range.Excess(start)))
            .Where(start => start.Excess is not null)
            .ToArray();
        if (far is [var first, ..])
        {
            string others = far.Length > 1 ? $" So do {far.Length - 1} more." : "";
            ConsoleApp.WriteMessage(
                $"Warning: start {first.Number} lies far outside the data, where the model cannot be trusted: "
                    + $"{first.Excess}.{others}"
            );
        }
    }

    private static IEnumerable<double[]> States(string text, IReadOnlyList<string> columns)
    {
        if (File.Exists(text))
        {
            return StartStates.Read(text, columns);
        }

        double?[] numbers = [.. text.Split(',').Select(Numbers.Parse)];
        if (numbers.Contains(null))
        {
            string expected = $"numbers for {string.Join(", ", columns)}, separated by commas and with decimal points";
            throw new InputException($"--from {text.Quoted()} is neither a file nor {expected}.");
        }

        return
        [
            [.. numbers.OfType<double>()],
        ];
    }
}
