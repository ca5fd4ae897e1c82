using System.Text.Json.Serialization;

namespace Finde.Core.Trials;

/// <summary>A model's two scores on one set of series.</summary>
/// <param name="OneStep">The mean squared error of the state, one step ahead.</param>
/// <param name="Vpt">The valid prediction time, as a share of the series' length.</param>
internal sealed record Scores(double? OneStep, double? Vpt)
{
    /// <summary>Higher is better: by VPT, and among equals by the error.</summary>
    [JsonIgnore]
    public (double?, double?) Rank => (Vpt, -OneStep);
}
