using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Solvers;
using Finde.Core.Sources;
using Finde.Core.Trials;

namespace Finde.Core.Sweeps;

/// <summary>A named set of defaults.</summary>
internal sealed record Recipe(string Name, Func<DataSettings, BaseModel, TrialSettings> Defaults)
{
    /// <summary>
    /// The fast recipe trains a larger state for longer. Beyond the upper bound, scores gain little for the time.
    /// </summary>
    private const int IterationsPerElement = 2500;
    private const int MinIterations = 10_000;
    public const int MaxIterations = 20_000;

    /// <summary>
    /// Section 4.1 and appendix C. The tolerances, which the paper leaves unstated, are torchdiffeq's defaults.
    /// </summary>
    public static Recipe Paper { get; } = new("paper", (data, model) => new TrialSettings
            {
                Data = data with { LongSteps = false },
                Base = model,
                Width = 200,
                SecondOrder = data.Source.PaperTraining.SecondOrder,
                Iterations = data.Source.PaperTraining.Iterations,
                Batch = 200,
                Optimizer = Optimizer.Adam,
                LearningRate = 1e-3,
                Solver = Tableau.Dopri5.Name,
                Substeps = 1,
                Rtol = 1e-7,
                Atol = 1e-9,
                MaxSteps = 100,
                Precision = data.Source.PaperTraining.DoublePrecision ? Precision.F64 : Precision.F32,
            });

    /// <summary>
    /// The paper's data, with small networks and a second-order optimiser. Its rules look only at the state's shape and
    /// the training series. A convolution sees every position as a sample, so it needs less width and a smaller batch.
    /// </summary>
    public static Recipe Fast { get; } =
        new("fast", (data, model) =>
            Paper.Defaults(data, model) with
            {
                Data = data.Source.WithMoreTestSeries(data) with { Denoise = true },
                Width = data.Source.IsPeriodicField && !model.Form().IsPaired ? 16 : 64,
                Batch = data.Source.IsPeriodicField ? 16 : 128,
                Iterations = Math.Clamp(IterationsPerElement * data.Source.Dimension, MinIterations, MaxIterations),
                Draft = true,
                Optimizer = Optimizer.Soap,
                LearningRate = 5e-3,
                Standardize = true,
                LinearInvariants = true,
                WarmStart = data.Source.Traits.HasMixedUnits,
                Solver = TrialSettings.AutoSolver,
                Precision = Precision.F32,
            }
        )
        {
            DetectsSecondOrder = true,
        };

    public static IReadOnlyList<Recipe> All { get; } = [Fast, Paper];

    public static Recipe Default => Fast;

    /// <summary>Whether <c>second-order</c> follows from the data's <see cref="Kinematics"/>.</summary>
    public bool DetectsSecondOrder { get; init; }
}
