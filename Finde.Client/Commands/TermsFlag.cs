using System.CommandLine;
using Finde.Core.Discovery.Families;

namespace Finde.Client.Commands;

/// <summary>Which terms formulas may have beside polynomials.</summary>
internal sealed class TermsFlag
{
    private readonly Option<string> _terms = new("--terms")
    {
        HelpName = "A,B",
        Description =
            $"Terms beside polynomials: some of {string.Join(", ", TermBuilder.Functions)}, or none. Default: all.",
    };

    public TermsFlag(Command command) => command.Add(_terms);

    /// <summary>Null if the flag is not given.</summary>
    public string[]? Read(ParseResult parsed) => parsed.GetValue(_terms)?.Split(',');
}
