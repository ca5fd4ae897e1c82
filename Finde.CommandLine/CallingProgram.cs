using System.Text.Json.Nodes;
using Finde.Core;
using Finde.Core.Text;

namespace Finde.CommandLine;

/// <summary>
/// A program that runs this one, such as the Python package, and says so by setting FINDE_PROTOCOL. It gets its
/// messages as lines of JSON, and holds standard input open for as long as it wants the work done. docs/protocol.md
/// describes both.
/// </summary>
internal static class CallingProgram
{
    /// <summary>Raise it with any change to the messages, or to <c>evaluate</c>, that a caller could not ignore.</summary>
    public const int Protocol = 1;

    private const string Variable = "FINDE_PROTOCOL";

    private static readonly string? Asked = Environment.GetEnvironmentVariable(Variable);

    public static bool IsPresent => !string.IsNullOrEmpty(Asked);

    public static void Send(string type, string text, params (string Name, JsonNode? Value)[] fields)
    {
        var message = new JsonObject { ["type"] = type, ["text"] = text };
        Array.ForEach(fields, field => message[field.Name] = field.Value);
        Console.Error.WriteLine(message.ToJsonString());
    }

    /// <summary>
    /// Runs a command, and interrupts it if the caller closes standard input. The system does that for one that dies.
    /// </summary>
    /// <param name="patience">How long an interrupted command may take to end.</param>
    public static async Task<int> Serve(Func<CancellationToken, Task<int>> command, TimeSpan patience)
    {
        if (Asked != $"{Protocol}")
        {
            throw new InputException($"{Variable} is {Asked!.Quoted()}, and this Finde speaks protocol {Protocol}.");
        }

        using var interruption = new CancellationTokenSource();
        Task<int> running = Task.Run(() => command(interruption.Token));
        if (await Task.WhenAny(running, StandardInput.End) != running)
        {
            Task stopping = Task.WhenAll(interruption.CancelAsync(), running);
            await Task.WhenAny(stopping, Task.Delay(patience));
        }

        return running.IsCompleted ? await running : ExitCode.Interrupted;
    }
}
