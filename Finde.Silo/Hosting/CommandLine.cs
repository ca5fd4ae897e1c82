using System.CommandLine;
using System.CommandLine.Invocation;
using System.Data.Common;
using System.Text;
using Finde.Core;

namespace Finde.Silo.Hosting;

/// <summary>Something went wrong that is not the input's fault. The message says what to check, and is shown as it is.</summary>
internal sealed class OperationException(string message) : Exception(message);

/// <summary>How both programs parse their arguments, report errors and exit.</summary>
internal static class CommandLine
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static async Task<int> Run(Command root, string[] arguments)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && parsed.Action is ParseErrorAction)
        {
            return Refuse(root, parsed);
        }

        try
        {
            // Ctrl-C and SIGTERM cancel the command's token, and leave it this long to hand its trials back.
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = RunningSilo.ShutdownLimit + TimeSpan.FromSeconds(3),
                }
            );
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (Exception error)
        {
            bool expected =
                error
                is InputException
                    or NewerFormatException
                    or OperationException
                    or IOException
                    or UnauthorizedAccessException
                    or DbException;
            string message = expected
                ? error.Message
                : $"{error.GetType().Name}: {error.Message.Split('\n')[0]} Set FINDE_DEBUG=1 to see where.";
            Tell($"{root.Name}: {message.Printable()}");
            await Console.Error.WriteAsync(
                Environment.GetEnvironmentVariable("FINDE_DEBUG") is null ? "" : $"{error}\n"
            );
            return error is InputException or NewerFormatException ? BadInput : Failed;
        }
    }

    /// <summary>Writes a message to standard error: broken between words for a terminal, and as one line for a log.</summary>
    public static void Tell(string message) =>
        Console.Error.WriteLine(
            Console.IsErrorRedirected || Console.WindowWidth <= 0
                ? message
                : string.Join('\n', message.Wrap(Console.WindowWidth))
        );

    private static int Refuse(Command root, ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] names =
        [
            .. command.Subcommands.Select(sub => sub.Name),
            .. command.Options.Select(option => option.Name),
        ];

        // A stray word may be part of a connection string that lost its quotes, so only a command's or a flag's name is echoed.
        string? stray = parsed
            .UnmatchedTokens.Select(token => token.Split('=')[0])
            .FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal) || command.Subcommands.Count > 0);
        string cause =
            stray is not null
                ? $"unknown {(stray.StartsWith('-') ? "option" : "command")} {stray.Quoted()}. {Suggestion.For(stray, names)}"
            : parsed.UnmatchedTokens.Count > 0
                ? "there are more arguments than this command takes. A value with spaces needs quotes."
            : parsed.Errors[0].Message.Printable();
        Tell($"{root.Name}: {cause}");
        Console.Error.WriteLine($"See '{root.Name}{(command == root ? "" : " " + command.Name)} --help'.");
        return BadInput;
    }
}
