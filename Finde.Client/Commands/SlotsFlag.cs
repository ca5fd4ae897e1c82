using System.CommandLine;
using Finde.Client.Connections;
using Finde.Core;
using Finde.Silo.Hosting;

namespace Finde.Client.Commands;

internal sealed class SlotsFlag
{
    private readonly Option<int?> _slots = new("--slots")
    {
        HelpName = "N",
        Description = "Trials at once on this machine's CPU. Default: one per core.",
    };

    public SlotsFlag(Command command) => command.Add(_slots);

    /// <param name="target">What the command works on.</param>
    public int? Read(ParseResult parsed, Target target) =>
        (target, parsed.GetValue(_slots)) switch
        {
            (_, < 1 or > Slots.Max) => throw new InputException($"--slots must be from 1 to {Slots.Max}."),
            (ClusterTarget, not null) => throw new InputException(
                "--slots is for the embedded silo. A cluster's silos declare their own, with --cpu-slots."
            ),
            var (_, slots) => slots,
        };
}
