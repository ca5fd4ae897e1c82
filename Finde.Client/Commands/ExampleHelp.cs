using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Finde.Client.Commands;

/// <summary>The usual help, and then the command's example.</summary>
internal sealed class ExampleHelp(HelpAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static RootCommand AddTo(RootCommand root)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExampleHelp((HelpAction)help.Action!);
        return root;
    }

    public override int Invoke(ParseResult parseResult)
    {
        int code = usual.Invoke(parseResult);
        parseResult.InvocationConfiguration.Output.WriteLine(
            $"Example:\n  finde {(parseResult.CommandResult.Command as FindeCommand)?.Example ?? "run quickstart"}"
        );
        return code;
    }
}
