using System.Text.Json.Serialization;

namespace Finde.Core.Trials;

/// <summary>What a trial measured, or, if it diverged, why there is nothing to measure.</summary>
/// <param name="OneStep">The mean squared error of the state, one step ahead.</param>
/// <param name="Vpt">The valid prediction time, as a share of the test series' length.</param>
internal sealed record TrialResult(
    string Engine,
    double TrainSeconds,
    double EvaluationSeconds,
    double? OneStep,
    double? Vpt,
    Divergence? Divergence = null
)
{
    /// <summary>Where it ended: "cpu" with the processor's vector instructions, or "cuda:N".</summary>
    public string? Device { get; init; }

    /// <summary>Of the Finde that ended it.</summary>
    public string? Version { get; init; }

    /// <summary>Null for a trial that has no validation series.</summary>
    public Scores? Validation { get; init; }

    /// <summary>On the test series. Release 1.0.0 did not keep these.</summary>
    public SeriesScores? OneStepBySeries { get; init; }

    /// <inheritdoc cref="OneStepBySeries"/>
    public SeriesScores? VptBySeries { get; init; }

    /// <summary>Whether its weights were taken from another trial, so that it trained nothing itself.</summary>
    public bool SharedTraining { get; init; }

    /// <summary>Whether it broke down before there was a model to measure.</summary>
    [JsonIgnore]
    public bool DivergedInTraining => Divergence is not null && EvaluationSeconds == 0;
}
