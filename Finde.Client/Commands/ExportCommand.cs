using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Client.Commands;

internal sealed class ExportCommand : TrialCommand
{
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "DIR",
        Description = "The folder to write. Default: model- and the trial's id.",
    };

    public ExportCommand()
        : base("export", "Write a trained model as safetensors and JSON.", "export last -o model") => Add(_output);

    protected override Task<int> Run(
        ParseResult parsed,
        Session session,
        PlannedTrial trial,
        LoadedModel model,
        CancellationToken cancellation
    )
    {
        string folder = parsed.GetValue(_output) ?? $"model-{trial.Id[..8]}";
        ModelFolder.Write(folder, model.Description, model.Parameters);
        var files = new
        {
            trial = trial.Id,
            description = Path.Join(folder, ModelFolder.DescriptionFile),
            weights = Path.Join(folder, ModelFolder.WeightsFile),
        };
        Print(parsed, files, _ => [files.description, files.weights]);
        return Task.FromResult(ExitCode.Done);
    }
}
