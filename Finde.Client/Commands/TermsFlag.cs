using System.CommandLine;
using Finde.Core;
using Finde.Core.Discovery.Search;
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

    public string[] Read(ParseResult parsed)
    {
        if (parsed.GetValue(_terms) is not { } list)
        {
            return [.. TermLibrary.Functions];
        }

        string[] terms = [.. list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Except(["none"])];
        if (terms.Except(TermLibrary.Functions).FirstOrDefault() is { } unknown)
        {
            string choices = Suggestion.For(unknown, TermLibrary.Functions.Append("none"));
            throw new InputException($"unknown term {unknown.Quoted()}. {choices}");
        }

        return terms;
    }
}
