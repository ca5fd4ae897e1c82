using System.Text.Json;
using System.Text.Json.Serialization;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Models.Forms;
using Finde.Core.Serialization;
using Finde.Core.Solvers;
using Finde.Core.Sources;

namespace Finde.Core.Trials;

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

    /// <summary>The invariants to find, beside the <see cref="Known"/>.</summary>
    public int K { get; init; }

    /// <summary>Names and formulas, as <see cref="KnownInvariants.Resolve"/> reads them.</summary>
    public string? Known { get; init; }

    public int Seed { get; init; }

    public int Width { get; init; }

    /// <summary>The number of hidden layers, or zero for <see cref="NetworkShape.DefaultDepth"/>.</summary>
    public int Depth { get; init; }

    public Activation Activation { get; init; }

    public bool SecondOrder { get; init; }

    /// <inheritdoc cref="ModelShape.Order"/>
    public string? Order { get; init; }

    public bool Standardize { get; init; }

    public bool LinearInvariants { get; init; }

    public bool WarmStart { get; init; }

    public int Iterations { get; init; }

    /// <inheritdoc cref="Drafting"/>
    public bool Draft { get; init; }

    public int Batch { get; init; }

    public Optimizer Optimizer { get; init; }

    public double LearningRate { get; init; }

    public required string Solver { get; init; }

    public int Substeps { get; init; }

    public double Rtol { get; init; }

    public double Atol { get; init; }

    public int MaxSteps { get; init; }

    /// <summary>
    /// In measuring dFINDE, Newton's method takes the first acceptable step and gives up sooner. Training is the same.
    /// </summary>
    public bool QuickNewton { get; init; }

    public Precision Precision { get; init; }

    public EngineChoice Engine { get; init; }

    public DeviceChoice Device { get; init; }

    /// <summary>The key of the finished trial whose model it starts from, in place of random weights.</summary>
    public string? From { get; init; }

    /// <summary>
    /// For a candidate of a search: the iteration, one of the <see cref="Rungs"/>, at which it stops and is scored. It
    /// never meets the test series.
    /// </summary>
    public int ScoreAt { get; init; }

    /// <summary>What a user's file is called in tables. It is no part of the trial's identity.</summary>
    public string? FileName { get; init; }

    /// <inheritdoc cref="DataSettings.Unknown"/>
    [JsonExtensionData]
    public Dictionary<string, JsonElement>? Unknown { get; init; }

    [JsonIgnore]
    public string Dataset => FileName ?? Data.System;

    [JsonIgnore]
    public int HiddenLayers => Depth > 0 ? Depth : NetworkShape.DefaultDepth;

    [JsonIgnore]
    public BaseForm Form => Base.Form();

    [JsonIgnore]
    public int LastIteration => ScoreAt > 0 ? ScoreAt : Iterations;

    /// <summary>Whether it stops short, and keeps what a later rung needs to go on.</summary>
    [JsonIgnore]
    public bool Pauses => LastIteration < Iterations;

    /// <summary>
    /// How many known invariants the variant preserves. A base CHNN has known constraints, but no variant to project
    /// along them.
    /// </summary>
    [JsonIgnore]
    public int KnownCount => Variant == Variant.Base ? 0 : Known?.Split(KnownInvariants.Separator).Length ?? 0;

    /// <summary>The engines that can train it, the preferred one first.</summary>
    [JsonIgnore]
    public IEnumerable<IEngineProvider> Engines => EngineRegistry.Capable(Engine, Base, Variant);

    /// <summary>
    /// Its sizes alone, before the data has given the known formulas their columns or shown any linear invariants.
    /// </summary>
    [JsonIgnore]
    public ModelShape Shape =>
        new(Data.Source.Dimension, Width, Base, Variant, K + KnownCount, SecondOrder, Data.Source.IsPeriodicField)
        {
            Depth = HiddenLayers,
            Activation = Activation,
            Order = Order,
            Conditions = Data.Conditions,
        };

    /// <summary>The dataset and the model in a few words.</summary>
    [JsonIgnore]
    public string ModelLabel =>
        $"{Dataset} {Base.Word()} {Variant.Word()}{(KnownCount > 0 ? " known" : "")}{(K > 0 ? $" k={K}" : "")}";

    /// <summary>The default is stored as zero, so that naming it gives the same trial.</summary>
    public TrialSettings WithDepth(int layers) =>
        this with
        {
            Depth = layers == NetworkShape.DefaultDepth ? 0 : layers,
        };

    /// <summary>The same trial with no invariants.</summary>
    public TrialSettings AsBaseModel() =>
        this with
        {
            Variant = Variant.Base,
            K = 0,
            Known = null,
            LinearInvariants = false,
            WarmStart = false,
            QuickNewton = false,
        };

    /// <summary>Clears what a trial does not use, so that it cannot tell two equal trials apart.</summary>
    public TrialSettings WithoutUnusedSettings()
    {
        bool usesKnown = Variant != Variant.Base || Form.IsConstrained;
        bool isAdaptive = Tableau.All.Any(tableau => tableau.Name == Solver && tableau.IsAdaptive);
        return this with
        {
            Data = Data.Source.WithoutUnusedSettings(Data),
            SecondOrder = SecondOrder && !Form.IsPaired,
            Order = SecondOrder || Form.IsPaired ? Order : null,
            LinearInvariants = LinearInvariants && K + KnownCount > 0,
            WarmStart = WarmStart && K > 0 && From is null,
            Draft = Draft && Drafting.Suits(this),
            QuickNewton = QuickNewton && Variant == Variant.DFinde,
            Known = usesKnown ? Known : null,
            Rtol = isAdaptive ? Rtol : 0,
            Atol = isAdaptive ? Atol : 0,
            MaxSteps = isAdaptive ? MaxSteps : 0,
        };
    }

    /// <summary>The engine that trains it on a core or on a GPU. Null if it cannot go there.</summary>
    public IEngineProvider? EngineOn(bool gpu) => Engines.FirstOrDefault(engine => !gpu || engine.SupportsGpu);
}
