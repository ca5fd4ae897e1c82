using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>
/// The time between rows, as an instrument's header gives it: "Delta_X 0.002", or "Sample rate: 2 kHz".
/// </summary>
/// <param name="Key">The words that gave it.</param>
internal sealed partial record StatedStep(double Step, string Key)
{
    private static readonly Dictionary<string, double> Prefixes = new()
    {
        [""] = 1,
        ["n"] = 1e-9,
        ["u"] = 1e-6,
        ["µ"] = 1e-6,
        ["μ"] = 1e-6,
        ["m"] = 1e-3,
        ["k"] = 1e3,
        ["K"] = 1e3,
        ["M"] = 1e6,
        ["G"] = 1e9,
    };

    public string Notice =>
        Invariant(
            $"The time between rows, {Step:G6}, was taken from {Key.Quoted()} in the header. --dt gives another."
        );

    /// <summary>Whether it is a simulator's own step, of which a row may span several.</summary>
    public bool IsOfSolver => SolverKey().IsMatch(Key);

    /// <summary>Whether the header also says that only some steps were written.</summary>
    public bool IsThinned { get; private init; }

    /// <summary>From the last of these lines that gives one as a plain number.</summary>
    public static StatedStep? Find(IEnumerable<string> lines, Dialect dialect)
    {
        foreach (Match match in lines.Reverse().Select(line => Entry().Match(line)).Where(match => match.Success))
        {
            // Between commas that separate fields, a number ends at the first.
            string number = match.Groups["number"].Value;
            if (dialect.Delimiter == ',' && GroupedDigits().IsMatch(match.Value))
            {
                return null;
            }
            number = dialect is { Delimiter: ',', DecimalComma: false } ? number.Split(',')[0] : number;
            if (
                dialect.TryNumber(number, out double value)
                || new Dialect(' ', !dialect.DecimalComma).TryNumber(number, out value)
            )
            {
                value *= Prefixes.GetValueOrDefault(match.Groups["prefix"].Value, 1);
                double step = match.Groups["rate"].Success ? 1 / value : value;
                return step > 0 && double.IsFinite(step)
                    ? new(step, match.Groups["key"].Value) { IsThinned = lines.Any(Thinning().IsMatch) }
                    : null;
            }
        }

        return null;
    }

    [GeneratedRegex(
        """(?i:(?<![\p{L}_])(?<key>(?<rate>sampl(e|ing)[ _]?(rate|freq(uency)?)|frame[ _]?rate|fps|fs)|delta[ _]?[xt]|dt|time[ _]?step|(x[ _]?)?increment|sampl(e|ing)[ _]?(interval|period|time)))"""
            + """\s*([(\[](?<prefix>[nuµμmkKMG]?)(s|sec|Hz)[)\]])?["\s:=,;]+(?<number>(?>[0-9.][0-9.,]*([eE][-+]?[0-9]+)?))"""
            + """(?![dD][-+]?[0-9]| ?[/*^x×·] ?[0-9(]|[ '_\u00a0\u202f][0-9]{3}\b)( ?(?<prefix>[nuµμmkKMG]?)(s|sec|Hz|S/s|Sa/s)\b)?"""
    )]
    private static partial Regex Entry();

    /// <summary>As in "rate: 1,000", where the comma may or may not end a field.</summary>
    [GeneratedRegex(@"[:=]\s*[0-9]{1,3},[0-9]")]
    private static partial Regex GroupedDigits();

    [GeneratedRegex("^(dt|delta.?t|time.?step)$", RegexOptions.IgnoreCase)]
    private static partial Regex SolverKey();

    [GeneratedRegex(@"(every|stride|decimat\w*|nstxout|nsave)[\s:=]+(?!1\b)[0-9]", RegexOptions.IgnoreCase)]
    private static partial Regex Thinning();
}
