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
    public string Notice =>
        Invariant(
            $"The time between rows, {Step:G6}, was taken from {Key.Quoted()} in the header. --dt gives another."
        );

    /// <summary>Whether the header also says that only some steps were written.</summary>
    private bool IsThinned { get; init; }

    /// <summary>From the last of these lines that gives one. Null if that is no plain number.</summary>
    /// <param name="width">Of the rows. To their right, an oscilloscope writes each setting over its value.</param>
    public static StatedStep? Find(List<string> preamble, Dialect dialect, int width)
    {
        IEnumerable<string> stacked = preamble is [.., var keys, var values]
            ? dialect.Split(keys).Zip(dialect.Split(values), (key, value) => $"{key} {value}").Skip(width)
            : [];
        Match? match = preamble.Concat(stacked).Select(line => Entry().Match(line)).LastOrDefault(one => one.Success);
        if (match is null || (dialect.Delimiter == ',' && GroupedDigits().IsMatch(match.Value)))
        {
            return null;
        }

        // Between commas that separate fields, a number ends at the first.
        string number =
            dialect == Dialect.Csv ? match.Groups["number"].Value.Split(',')[0] : match.Groups["number"].Value;
        double? stated = dialect.Number(number) ?? new Dialect(' ', !dialect.DecimalComma).Number(number);
        stated *= Scale(match.Groups["prefix"].Value);
        return (match.Groups["rate"].Success ? 1 / stated : stated) is > 0 and < double.PositiveInfinity and double step
            ? new(step, match.Groups["key"].Value) { IsThinned = preamble.Any(Thinning().IsMatch) }
            : null;
    }

    /// <summary>
    /// Null where it need not be the step from row to row. A row may span several of a simulator's own steps.
    /// </summary>
    public StatedStep? BetweenRows(Column? counter)
    {
        double stride = counter?.Stride() ?? 1;
        return SolverKey().IsMatch(Key) && TimeColumn.HasStepName(counter) ? this with { Step = Step * stride }
            : !IsThinned && stride == 1 ? this
            : null;
    }

    private static double Scale(string prefix) =>
        prefix switch
        {
            "n" => 1e-9,
            "u" or "µ" or "μ" => 1e-6,
            "m" => 1e-3,
            "k" or "K" => 1e3,
            "M" => 1e6,
            "G" => 1e9,
            _ => 1,
        };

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
