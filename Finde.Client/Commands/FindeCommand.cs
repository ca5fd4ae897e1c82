using System.CommandLine;
using System.Text.Json;
using Finde.Core;
using Finde.Core.Serialization;
using Finde.Core.Text;
using Finde.Silo.Hosting;

namespace Finde.Client.Commands;

/// <summary>A command with an example in its help.</summary>
internal abstract class FindeCommand : Command
{
    private readonly Option<string> _format = new("--format");
    private readonly string[] _formats;

    /// <param name="formats">By default text and json.</param>
    protected FindeCommand(string name, string summary, string example, string[]? formats = null)
        : base(name, summary)
    {
        Example = example;
        _formats = formats ?? ["text", "json"];
        _format.Description = $"One of {string.Join(", ", _formats)}.";
        _format.DefaultValueFactory = _ => _formats[0];
        _format.HelpName = "FORMAT";
        Add(_format);
        SetAction(Invoke);
    }

    public string Example { get; }

    protected abstract Task<int> Run(ParseResult parsed, CancellationToken cancellation);

    /// <summary>The folder that a flag names, if the command has that flag.</summary>
    protected virtual string? LibTorch(ParseResult parsed) => null;

    protected string Format(ParseResult parsed)
    {
        string given = parsed.GetValue(_format)!;
        return Array.Find(_formats, format => format.Equals(given, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"unknown --format {given.Quoted()}. {Suggestion.For(given, _formats)}");
    }

    /// <summary>Writes a result to standard output, as JSON or as lines of text.</summary>
    protected void Print<T>(ParseResult parsed, T value, Func<T, IEnumerable<string>> text)
    {
        IEnumerable<string> lines =
            Format(parsed) == "json" ? [JsonSerializer.Serialize(value, Json.Indented)] : text(value);
        Console.Out.Write(string.Concat(lines.Select(line => line + "\n")));
    }

    private async Task<int> Invoke(ParseResult parsed, CancellationToken cancellation)
    {
        _ = Format(parsed);
        LibTorchChoice.Use(LibTorch(parsed));
        try
        {
            return await Run(parsed, cancellation);
        }
        catch (InputException error) when (LibTorchChoice.Declined is not null)
        {
            throw new InputException(LibTorchChoice.Explain(error.Message));
        }
    }
}
