using System.CommandLine;
using System.Text.Json;
using Finde.Client.Connections;
using Finde.Client.Evaluation;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Client.Commands;

/// <summary>It may live for hours, so it keeps the model in memory and holds no home meanwhile.</summary>
internal sealed class EvaluateCommand : ConnectedCommand
{
    private readonly Argument<string> _model = new("MODEL")
    {
        Description = "A trial, as for predict. Or a folder that export wrote, with a slash in its path.",
    };

    public EvaluateCommand()
        : base(
            "evaluate",
            "Serve a model's field, invariants and predictions to a program, over standard input and output.",
            "evaluate last",
            ["json"]
        ) => Add(_model);

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        string given = parsed.GetRequiredValue(_model);
        Source source = given.ContainsAny('/', '\\')
            ? new(TrainedModel.Load(given).Loaded)
            : await OfTrial(FindTarget(parsed), given, cancellation);
        using LoadedModel model = source.Model;
        using var evaluator = new Evaluator(model, source.Data);
        using Stream output = Console.OpenStandardOutput();

        Send(output, Greeting.Of(model.Description, source.Trial));
        foreach (string line in StandardInput.Lines(cancellation))
        {
            Send(output, await evaluator.Answer(line, cancellation));
        }

        return ExitCode.Done;
    }

    private static void Send<T>(Stream output, T message) =>
        output.Write([.. JsonSerializer.SerializeToUtf8Bytes(message, Json.Compact), (byte)'\n']);

    private async Task<Source> OfTrial(Target target, string given, CancellationToken cancellation)
    {
        await using ISweepReader sweeps = await ISweepReader.Open(target, Name, cancellation);
        (_, PlannedTrial trial) = await sweeps.FindTrial(given);

        async Task<Measurements> ReadData()
        {
            await using ISweepReader later = await ISweepReader.Open(target, Name, cancellation);
            return await later.Data(trial.Settings.Data);
        }

        return new(await sweeps.Model(trial.Id), trial.Id, new(ReadData));
    }

    private sealed record Source(LoadedModel Model, string? Trial = null, Lazy<Task<Measurements>>? Data = null);
}
