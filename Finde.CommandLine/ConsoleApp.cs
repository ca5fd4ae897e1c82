using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Data.Common;
using System.Text;
using Finde.Core;
using Finde.Core.Serialization;
using Finde.Core.Text;

namespace Finde.CommandLine;

/// <summary>How both programs parse their arguments, report errors and exit.</summary>
internal static class ConsoleApp
{
    /// <summary>
    /// After Ctrl-C or SIGTERM, how long a command has to hand its trials back. It exceeds a silo's own limit.
    /// </summary>
    private static readonly TimeSpan TerminationTimeout = TimeSpan.FromSeconds(28);

    private const string WarningPrefix = "Warning: ";

    public static async Task<int> Run(Command root, string[] arguments)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (
            (parsed.Errors.Count > 0 && parsed.Action is ParseErrorAction)
            || (MistypedFlag(parsed) is not null && parsed.Action is not HelpAction)
        )
        {
            return Refuse(root, parsed);
        }

        var configuration = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TerminationTimeout,
        };
        Task<int> Invoke(CancellationToken cancellation) => parsed.InvokeAsync(configuration, cancellation);

        try
        {
            return await (
                CallingProgram.IsPresent ? CallingProgram.Serve(Invoke, TerminationTimeout) : Invoke(default)
            );
        }
        catch (OperationCanceledException)
        {
            return ExitCode.Interrupted;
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
                : $"{error.GetType().Name}: {error.Message.FirstLine()} Set FINDE_DEBUG=1 to see where.";
            WriteError(root, message);
            await Console.Error.WriteAsync(
                Environment.GetEnvironmentVariable("FINDE_DEBUG") is null ? "" : $"{Secrets.Hide($"{error}")}\n"
            );
            return error is InputException or NewerFormatException ? ExitCode.BadInput : ExitCode.Failed;
        }
    }

    /// <summary>
    /// Writes a message to standard error: broken between words for a terminal, and as one line for a log.
    /// </summary>
    public static void WriteMessage(string message)
    {
        bool isWrapped = !Console.IsErrorRedirected && !CallingProgram.IsPresent && Console.WindowWidth > 0;
        WriteLine(isWrapped ? string.Join('\n', message.Wrap(Console.WindowWidth)) : message);
    }

    /// <summary>Writes a message that must not be broken, such as a link.</summary>
    public static void WriteLine(string line)
    {
        if (!CallingProgram.IsPresent)
        {
            Console.Error.WriteLine(line);
        }
        else if (line.StartsWith(WarningPrefix, StringComparison.Ordinal))
        {
            CallingProgram.Send("warning", line[WarningPrefix.Length..]);
        }
        else
        {
            CallingProgram.Send("message", line);
        }
    }

    private static void WriteError(Command root, string cause)
    {
        string text = Secrets.Hide(cause).Printable();
        if (CallingProgram.IsPresent)
        {
            CallingProgram.Send("error", text);
        }
        else
        {
            WriteMessage($"{root.Name}: {text}");
        }
    }

    /// <summary>The parser takes a flag that it does not know for a file's name, wherever one may stand.</summary>
    private static string? MistypedFlag(ParseResult parsed)
    {
        IEnumerable<Token> arguments = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens);
        IEnumerable<Token> beforeEnd = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash);
        return beforeEnd
            .Intersect(arguments)
            .Select(token => token.Value)
            .FirstOrDefault(value => value is ['-', '-' or >= 'a' and <= 'z', ..] && !Path.Exists(value))
            ?.Split('=')[0];
    }

    private static int Refuse(Command root, ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] names =
        [
            .. command.Subcommands.Select(sub => sub.Name),
            .. command.Options.Select(option => option.Name),
        ];

        // A stray word may be part of a connection string that lost its quotes, so only a command's or a flag's name is
        // echoed.
        string? stray = MistypedFlag(parsed)
            ?? parsed
                .UnmatchedTokens.Select(token => token.Split('=')[0])
                .FirstOrDefault(token =>
                    token.StartsWith("--", StringComparison.Ordinal) || command.Subcommands.Count > 0
                );
        string cause =
            stray is not null
                ? $"unknown {(stray.StartsWith('-') ? "option" : "command")} {stray.Quoted()}. "
                    + $"{Suggestion.For(stray, names)}"
            : parsed.UnmatchedTokens.Count > 0
                ? "there are more arguments than this command takes. A value with spaces needs quotes."
            : parsed.Errors[0].Message;
        WriteError(root, cause);
        WriteLine($"See '{root.Name}{(command == root ? "" : " " + command.Name)} --help'.");
        return ExitCode.BadInput;
    }
}
