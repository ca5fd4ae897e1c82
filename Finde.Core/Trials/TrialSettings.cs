using System.Text.Json.Serialization;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Systems;

namespace Finde.Core.Trials;

internal enum EngineChoice
{
    /// <summary>simd on a CPU slot, torch on a GPU.</summary>
    Auto,
    Simd,
    Torch,
}

internal enum DeviceChoice
{
    Any,
    Cpu,
    Cuda,
}

/// <summary>
/// Everything that decides a trial's numbers, fully resolved. docs/sweeps.md describes each setting. Stored plans hold
/// this record, so a new property's zero value must mean what Finde did before the property existed.
/// </summary>
internal sealed record TrialSettings
{
    /// <summary>The <see cref="Solver"/> that is chosen from the data.</summary>
    public const string AutoSolver = "auto";

    public required DataSettings Data { get; init; }

    public BaseModel Base { get; init; }

    public Variant Variant { get; init; }

    public int K { get; init; }

    public int Seed { get; init; }

    public int Width { get; init; }

    public bool SecondOrder { get; init; }

    public bool Standardize { get; init; }

    public bool LinearInvariants { get; init; }

    public bool WarmStart { get; init; }

    public int Iterations { get; init; }

    public int Batch { get; init; }

    public Optimizer Optimizer { get; init; }

    public double LearningRate { get; init; }

    public required string Solver { get; init; }

    public int Substeps { get; init; }

    public double Rtol { get; init; }

    public double Atol { get; init; }

    public int MaxSteps { get; init; }

    public Precision Precision { get; init; }

    public EngineChoice Engine { get; init; }

    public DeviceChoice Device { get; init; }

    /// <summary>What a user's file is called in tables. It is no part of the trial's identity.</summary>
    public string? FileName { get; init; }

    [JsonIgnore]
    public string Dataset => FileName ?? Data.System;

    /// <summary>Before any linear invariants have been found in the data.</summary>
    [JsonIgnore]
    public ModelShape Shape => new(Data.Source.Dimension, Width, Base, Variant, K, SecondOrder, Data.Source.IsPeriodicField);

    /// <summary>The dataset and the model in a few words, for progress and logs.</summary>
    [JsonIgnore]
    public string Label => $"{Dataset} {Base.Word()} {Variant.Word()}{(K > 0 ? $" k={K}" : "")} seed {Seed}";
}
