using System.Text.Json.Serialization;
using Finde.Core.Text;

namespace Finde.Core.Discovery;

/// <summary>What the models of one K show, by their middle seed.</summary>
/// <param name="Steady">How many of the K learned quantities are steady on held-out series and independent.</param>
/// <param name="Drift">The largest drift among those.</param>
/// <param name="Unexplained">
/// How many of them differ between series and are not functions of the library's formulas.
/// </param>
internal sealed record Evidence(int K, int Steady, double? Drift, int Unexplained);

/// <summary>What <c>discover</c> concludes. It is stored with its sweep.</summary>
/// <param name="Count">A lower bound, or null where the data cannot tell.</param>
internal sealed record Verdict(int? Count, string Reason, Formula[] Formulas, double Noise, Evidence[] Evidence)
{
    public const string SteadyMeans = "Steady: how many of the K learned quantities hold on held-out data.";

    /// <summary>About the data and how it was read.</summary>
    public string[] Warnings { get; init; } = [];

    [JsonIgnore]
    public string Headline =>
        Count switch
        {
            null => "The data cannot tell.",
            0 => "No conserved quantity was found.",
            1 => "At least 1 conserved quantity.",
            _ => FormattableString.Invariant($"At least {Count} conserved quantities."),
        };

    [JsonIgnore]
    public string DriftMeans =>
        "Drift: how far held-out states stray, as a share of how far they travel. "
        + $"The noise alone is {Humanize.Percent(Noise)}.";
}
