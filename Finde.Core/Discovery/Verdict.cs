using System.Text.Json.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;

namespace Finde.Core.Discovery;

/// <summary>What the best model of one K shows.</summary>
/// <param name="Steady">How many of its K quantities are steady and independent.</param>
/// <param name="Drift">The largest drift among those.</param>
/// <param name="Unexplained">How many of them differ between series and are not functions of the formulas.</param>
internal sealed record Evidence(int K, int Steady, double? Drift, int Unexplained);

/// <summary>A quantity that changes slowly, as energy does under friction. It is never counted.</summary>
/// <param name="DecayRate">
/// The share of its height above rest that it loses in a unit of time. A gain is negative.
/// </param>
internal sealed record NearlyConserved(string Expression, double DecayRate)
{
    public string Describe() =>
        $"{(DecayRate < 0 ? "grows" : "decays")} at a rate of "
        + $"{Formulas.Expression.Format(Math.Abs(DecayRate))} per unit of time";
}

/// <summary>What <c>discover</c> concludes. It is stored with its sweep.</summary>
/// <param name="Count">A lower bound, or null where the data cannot tell.</param>
internal sealed record Verdict(int? Count, string Reason, Formula[] Formulas, double Noise, Evidence[] Evidence)
{
    public const string SteadyMeans = "Steady: how many of a model's K quantities pass the test.";

    public NearlyConserved[] Nearly { get; init; } = [];

    /// <summary>How many of the formulas the models were given to hold, beside the k that they learn.</summary>
    public int Given { get; init; }

    /// <summary>Each quantity over time; or each column, if there is none.</summary>
    public Trace[] Traces { get; init; } = [];

    /// <summary>About the data and how it was read.</summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>Whether the formulas say if they are exact. Those that 1.0.0 stored do not.</summary>
    public bool IsGraded { get; init; }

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
        + (Noise > 0 ? $"The noise alone is {Humanize.Percent(Noise)}." : "The data shows no noise.");

    /// <summary>How many quantities a cell's models preserve.</summary>
    public int KOf(Cell cell) => cell.Known is null ? cell.K : cell.K + Given;
}
