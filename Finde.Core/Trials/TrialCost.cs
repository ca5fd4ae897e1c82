using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Solvers;
using Finde.Core.Sources;

namespace Finde.Core.Trials;

/// <summary>A trial's work in arbitrary units, for putting the longest first and telling the time left.</summary>
internal static class TrialCost
{
    /// <summary>The passes between the products cost about as much as this many more units would.</summary>
    private const int ElementwiseWidth = 50;

    /// <summary>Only the data shows whether a draft takes one evaluation of the field, or four or more.</summary>
    private const int DraftStages = 2;

    /// <summary>A rollout ends at its first large error, which comes about half way in a sweep's usual model.</summary>
    private const double RolloutShare = 0.5;

    /// <summary>In prediction, dFINDE's fixed point takes about so many rounds.</summary>
    private const int FixedPointRounds = 2;

    /// <summary>The training and the rollouts that follow it.</summary>
    public static double Of(TrialSettings settings) =>
        OfTraining(settings, settings.LastIteration) + OnCore(settings, RolloutProducts(settings));

    /// <summary>Its first so many iterations.</summary>
    public static double OfTraining(TrialSettings settings, int iterations) =>
        OnCore(settings, TrainingProducts(settings, iterations) * settings.Batch);

    /// <summary>The training's, which is what a device does.</summary>
    public static Workload Work(TrialSettings settings)
    {
        double calls = TrainingProducts(settings, settings.LastIteration);
        double arithmetic = calls * settings.Batch * ProductArithmetic(settings);
        return settings.Precision == Precision.F64 ? new(calls, 0, arithmetic) : new(calls, arithmetic, 0);
    }

    /// <param name="products">Each of one state.</param>
    private static double OnCore(TrialSettings settings, double products)
    {
        double precision = settings.Precision == Precision.F64 ? 2 : 1;
        return products * ProductArithmetic(settings) * precision * (settings.EngineOn(gpu: false)?.RelativeCost ?? 1);
    }

    /// <summary>Of a batch with a hidden layer's weights. They are nearly all of the arithmetic.</summary>
    private static double TrainingProducts(TrialSettings settings, int iterations)
    {
        int stages = Stages(settings);
        double baseProducts = settings.Form.TrainingProducts;
        double invariantProducts = 3 + settings.K + 2 * Math.Min(settings.K, 2);
        double products =
            stages * baseProducts
            + settings.Variant switch
            {
                Variant.CFinde => stages * invariantProducts,
                Variant.DFinde => invariantProducts + 3,
                Variant.Npm => NeuralProjection.Rounds * settings.Shape.K * (invariantProducts + 3),
                _ => 0,
            };
        double draftProducts = DraftStages * baseProducts + (settings.Variant == Variant.Base ? 0 : invariantProducts);
        int drafted = Math.Min(Drafting.Iterations(settings), iterations);
        return drafted * draftProducts + (iterations - drafted) * products;
    }

    private static int Stages(TrialSettings settings) =>
        settings.Substeps
        * (settings.Solver == TrialSettings.AutoSolver ? Tableau.Rk4 : Tableau.Named(settings.Solver)).Stages;

    /// <summary>For one state.</summary>
    private static double ProductArithmetic(TrialSettings settings)
    {
        DataSource source = settings.Data.Source;
        (double positions, int taps) = source.IsPeriodicField ? (source.Dimension, 3) : (1, 1);
        int depth = settings.HiddenLayers;
        double perUnit = (depth - 1) * taps * settings.Width + ElementwiseWidth * depth / NetworkShape.DefaultDepth;
        return positions * settings.Width * perUnit;
    }

    /// <summary>Zero for a file, whose settings do not say how many series are held out.</summary>
    private static double RolloutProducts(TrialSettings settings)
    {
        DataSettings data = settings.Data;
        int series = data.TestSeries == 0 ? 0 : data.ValidationSeries + (settings.ScoreAt > 0 ? 0 : data.TestSeries);
        int stages = Stages(settings);
        double perStep =
            stages * settings.Form.PredictionProducts
            + settings.Variant switch
            {
                Variant.CFinde => stages * (1 + settings.K),
                Variant.DFinde => FixedPointRounds * (2 + settings.K),
                Variant.Npm => NeuralProjection.Rounds * settings.Shape.K * (1 + settings.K),
                _ => 0,
            };
        return RolloutShare * series * data.TestSteps * perStep;
    }
}
