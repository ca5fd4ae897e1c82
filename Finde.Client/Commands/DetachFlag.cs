using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core;

namespace Finde.Client.Commands;

internal sealed class DetachFlag
{
    private readonly Option<bool> _detach;

    public DetachFlag(Command command, string description) =>
        command.Add(_detach = new("--detach") { Description = description });

    public bool Read(ParseResult parsed, Target target) =>
        parsed.GetValue(_detach) && target is HomeTarget { Home.IsServed: false }
            ? throw new InputException(
                "--detach needs --cluster, or 'finde serve' in this home, because otherwise the embedded silo "
                    + "ends with this command."
            )
            : parsed.GetValue(_detach);

    /// <summary>Tells how to follow a sweep that was submitted and left.</summary>
    public static async Task Leave(Session session, string sweep)
    {
        ConsoleApp.WriteMessage($"Submitted. Follow it with 'finde watch {sweep}{session.Target.Flags}'.");
        await SweepWatcher.PrintLinks(session, sweep);
    }
}
