using System.Globalization;
using Finde.Core.Sweeps;
using static System.FormattableString;

namespace Finde.Reports.Tables;

/// <summary>One printed entry, "median ± deviation", and its marks. A cell with no value has neither number.</summary>
/// <param name="Deviation">Null for a single seed, which has none.</param>
internal sealed record TableEntry(string? Median, string? Deviation = null)
{
    /// <summary>Such as "[0.71, 0.83]".</summary>
    public string? Interval { get; init; }

    public bool Best { get; init; }

    public bool BeatsBase { get; init; }

    public int Diverged { get; init; }

    /// <summary>Seeds that have neither finished nor diverged.</summary>
    public int Missing { get; init; }

    /// <summary>The paper's own mark: some of its trials failed, and it does not say how many.</summary>
    public bool PaperFailed { get; init; }

    public static TableEntry OfVpt(CellScore score) => Of(score, value => Format(value, "0.000"));

    /// <summary>In units of 10⁻⁹.</summary>
    public static TableEntry OfOneStep(CellScore score)
    {
        string Style(double? nano) =>
            nano switch
            {
                >= 1e4 => "0.0e0",
                < 0.01 and > 0 when score.Median * 1e9 < 0.01 => "0.00e0",
                >= 1000 => "0",
                // Enough digits to show any gain that is marked.
                _ => (score.Median * 1e9) switch
                {
                    < 0.1 => "0.0000",
                    < 1 => "0.000",
                    _ => "0.00",
                },
            };

        return Of(score, value => Format(value * 1e9, Style(value * 1e9)));
    }

    public static TableEntry OfBound(double above) => new(">" + Format(above * 1e9, "0e0"));

    /// <summary>The marks for seeds without a value, such as "†2 ?1", with the given dagger.</summary>
    public string Counts(string dagger)
    {
        string failed = PaperFailed ? dagger : "";
        string diverged = Diverged > 0 ? Invariant($"{dagger}{Diverged}") : "";
        string missing = Missing > 0 ? Invariant($"?{Missing}") : "";
        return $"{failed}{diverged} {missing}".Trim();
    }

    private static TableEntry Of(CellScore score, Func<double?, string?> format) =>
        new(format(score.Median), format(score.Std))
        {
            Interval = score.Low is null ? null : $"[{format(score.Low)}, {format(score.High)}]",
            Best = score.Best,
            BeatsBase = score.BeatsBase,
        };

    private static string? Format(double? value, string format) =>
        value?.ToString(format, CultureInfo.InvariantCulture);
}
