using System.Text.Json.Serialization;
using Finde.Core.Trials;

namespace Finde.Core.Sweeps;

/// <param name="Reused">Whether the result already existed when the sweep was last submitted.</param>
internal sealed record TrialRow(
    string Id,
    int Seed,
    TrialState State,
    bool Reused = false,
    string? Node = null,
    string? Engine = null,
    int Attempts = 0,
    double? TrainSeconds = null,
    double? EvaluationSeconds = null,
    double? OneStep = null,
    double? Vpt = null,
    Divergence? Divergence = null,
    string? Error = null,
    string? Device = null,
    string? Version = null
)
{
    public Scores? Validation { get; init; }

    /// <inheritdoc cref="TrialResult.SharedTraining"/>
    public bool SharedTraining { get; init; }

    [JsonIgnore]
    public Scores Test => new(OneStep, Vpt);

    /// <inheritdoc cref="Cell.Selection"/>
    [JsonIgnore]
    public Scores Selection => Validation ?? Test;

    /// <summary>It stays on the silo, which makes the intervals from it.</summary>
    [JsonIgnore]
    public SeriesScores? OneStepBySeries { get; init; }

    /// <inheritdoc cref="OneStepBySeries"/>
    [JsonIgnore]
    public SeriesScores? VptBySeries { get; init; }

    public TrialRow With(TrialResult result) =>
        this with
        {
            Engine = result.Engine,
            TrainSeconds = result.TrainSeconds,
            EvaluationSeconds = result.EvaluationSeconds,
            OneStep = result.OneStep,
            Vpt = result.Vpt,
            Divergence = result.Divergence,
            Device = result.Device,
            Version = result.Version,
            Validation = result.Validation,
            SharedTraining = result.SharedTraining,
            OneStepBySeries = result.OneStepBySeries,
            VptBySeries = result.VptBySeries,
        };
}
