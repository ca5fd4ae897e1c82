using System.Globalization;
using Finde.Core.Sweeps;

namespace Finde.Reports.Tables;

/// <summary>One printed entry, "median ± deviation", and its marks. A cell with no value has neither number.</summary>
/// <param name="Missing">Seeds that have neither finished nor diverged.</param>
/// <param name="PaperFailed">The paper's own mark: some of its trials failed, and it does not say how many.</param>
internal sealed record TableEntry(
    string? Median,
    string? Deviation,
    bool Best = false,
    bool BeatsBase = false,
    int Diverged = 0,
    int Missing = 0,
    bool PaperFailed = false
)
{
    public static TableEntry OfVpt(Summary summary) =>
        new(Format(summary.Median, "0.000"), Format(summary.Std, "0.000"));

    /// <summary>In units of 10⁻⁹.</summary>
    public static TableEntry OfOneStep(Summary summary)
    {
        string Style(double? value) =>
            (value * 1e9) switch
            {
                >= 1e4 or (< 0.001 and > 0) => "0.0e0",
                >= 1000 => "0",
                _ => summary.Median * 1e9 < 0.1 ? "0.000" : "0.00",
            };
        return new(Format(summary.Median * 1e9, Style(summary.Median)), Format(summary.Std * 1e9, Style(summary.Std)));
    }

    public static TableEntry OfBound(double above) => new(">" + Format(above * 1e9, "0e0"), null);

    /// <summary>The marks for seeds without a value, such as "†2 ?1", with the given dagger.</summary>
    public string Counts(string dagger) =>
        string.Join(
            ' ',
            new[]
            {
                PaperFailed ? dagger : null,
                Diverged > 0 ? FormattableString.Invariant($"{dagger}{Diverged}") : null,
                Missing > 0 ? FormattableString.Invariant($"?{Missing}") : null,
            }.OfType<string>()
        );

    private static string? Format(double? value, string format) =>
        value?.ToString(format, CultureInfo.InvariantCulture);
}
