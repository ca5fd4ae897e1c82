using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;

namespace Finde.Client.Commands;

/// <summary>A command that only looks at one sweep, and so needs no silo in a home.</summary>
internal abstract class SweepViewCommand : ConnectedCommand
{
    private readonly Argument<string> _id = SweepCommand.IdArgument();

    protected SweepViewCommand(string name, string summary, string example, string[]? formats = null)
        : base(name, summary, example, formats) => Add(_id);

    protected sealed override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        await using ISweepReader sweeps = await ISweepReader.Open(FindTarget(parsed), Name, cancellation);
        await Show(parsed, sweeps, await sweeps.FindSweep(parsed.GetRequiredValue(_id)));
        return ExitCode.Done;
    }

    protected abstract Task Show(ParseResult parsed, ISweepReader sweeps, string sweep);
}
