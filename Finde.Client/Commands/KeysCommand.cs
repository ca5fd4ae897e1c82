using System.CommandLine;
using Finde.CommandLine;
using Finde.Silo.Security;

namespace Finde.Client.Commands;

internal sealed class KeysCommand : FindeCommand
{
    private readonly Argument<string> _folder = new("DIR") { Description = "The folder to make them in." };

    public KeysCommand()
        : base("keys", "Make a new cluster's certificates and dashboard token.", "keys ./keys") => Add(_folder);

    protected override Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        string folder = parsed.GetRequiredValue(_folder);
        ClusterKeys.Create(folder);
        Print(parsed, new { keys = Path.GetFullPath(folder) }, _ =>
            [
                $"Made the keys in {folder}.",
                "Copy the folder to every silo and client, and pass it as --keys.",
                "Whoever has it can use the cluster.",
            ]
        );
        return Task.FromResult(ExitCode.Done);
    }
}
