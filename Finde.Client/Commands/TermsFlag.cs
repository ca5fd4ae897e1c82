using System.CommandLine;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Text;

namespace Finde.Client.Commands;

/// <summary>Which terms formulas may have beside polynomials.</summary>
internal sealed class TermsFlag
{
    private readonly Option<string> _terms = new("--terms")
    {
        HelpName = "A,B",
        Description =
            $"Terms beside polynomials: some of {string.Join(", ", TermLibrary.Functions)}, or none. Default: all.",
    };

    public TermsFlag(Command command) => command.Add(_terms);

    public string[] Read(ParseResult parsed) =>
        parsed.GetValue(_terms) is not { } list
            ? [.. TermLibrary.Functions]
            :
            [
                .. list.ToLowerInvariant()
                    .Split(',', StringSplitOptions.TrimEntries)
                    .Distinct()
                    .Where(term => term != "none")
                    .Select(term =>
                        TermLibrary.Functions.Contains(term)
                            ? term
                            : throw new InputException(
                                $"unknown term {term.Quoted()}. {Suggestion.For(term, TermLibrary.Functions.Append("none"))}"
                            )
                    ),
            ];
}
