using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Reports.Tables;

namespace Finde.Client.Commands;

internal sealed class PredictCommand : TrialCommand
{
    private readonly StartFlags _starts;
    private readonly InputsFlag _inputs;
    private readonly Option<int?> _steps = new("--steps")
    {
        HelpName = "N",
        Description = $"How many steps to take. Default: {Forecast.DefaultSteps}, or all of a file of inputs.",
    };
    private readonly Option<double?> _dt = new("--dt")
    {
        HelpName = "STEP",
        Description = "Their length. Default: the data's, or that in a file of inputs.",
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
        )
    {
        _starts = new(this);
        _inputs = new(this);
        Array.ForEach<Option>([_steps, _dt, _output], Add);
    }

    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        PlannedTrial trial,
        LoadedModel model,
        CancellationToken cancellation
    )
    {
        // Everything is checked here, before the output is opened.
        Measurements data = await session.Data(trial.Settings.Data);
        Forecast[] forecasts = Plan(parsed, model, data);
        foreach (string warning in Forecast.Warnings(forecasts, data))
        {
            ConsoleApp.WriteMessage($"Warning: {warning}");
        }

        var lengths = new int[forecasts.Length];
        object?[] Row(int series, double[] state)
        {
            cancellation.ThrowIfCancellationRequested();
            double time = forecasts[series].Time(lengths[series]++);
            return [series + 1, double.Parse($"{time:G12}"), .. state.Cast<object>()];
        }

        IEnumerable<object?[]> rows = forecasts.SelectMany(
            (forecast, series) => forecast.States(model).Select(state => Row(series, state))
        );
        await using (
            TextWriter writer = parsed.GetValue(_output) is { } file
                ? File.CreateText(file)
                : new StreamWriter(Console.OpenStandardOutput())
        )
        {
            new Records(["series", "t", .. model.Description.Columns], rows).WriteCsv(writer);
        }

        (int Index, int Item)[] broken = [.. lengths.Index().Where(path => path.Item <= forecasts[path.Index].Steps)];
        foreach ((int series, int length) in broken)
        {
            ConsoleApp.WriteMessage(
                $"Series {series + 1} ends after {length - 1} steps: the model broke down, as it may far from its data."
            );
        }

        return broken.Length == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>One start or one course of inputs serves all of the others. Otherwise they pair up in order.</summary>
    private Forecast[] Plan(ParseResult parsed, LoadedModel model, Measurements data)
    {
        double? dt = parsed.GetValue(_dt);
        double step = Forecast.CheckedStep(dt ?? model.Description.Dt, model.Description);
        InputCourse[] courses = _inputs.Read(parsed, data.Inputs, step);
        if (courses.Length == 0 && !_starts.HasStates(parsed) && data.Conditions is { Inputs: [_, ..] inputs })
        {
            courses = InputCourse.OfEach([data.Whole.Series[0].SelectColumns(inputs)]);
        }

        double[][] starts = _starts.Read(parsed, data, hasInputs: courses.Length > 0);
        if (courses.Length > 1 && starts.Length > 1 && courses.Length != starts.Length)
        {
            throw new InputException(
                $"There are {starts.Length} starts and {courses.Length} series of inputs. Give as many of each, or one."
            );
        }

        Forecast Nth(int i) =>
            Forecast.Of(
                model.Description,
                starts[i % starts.Length],
                courses.Length > 0 ? courses[i % courses.Length] : null,
                parsed.GetValue(_steps),
                dt
            );

        return [.. Enumerable.Range(0, Math.Max(starts.Length, courses.Length)).Select(Nth)];
    }
}
