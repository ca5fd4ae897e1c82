using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Trials;

/// <summary>A trial's work in arbitrary units, for putting the longest first and telling the time left.</summary>
internal static class TrialCost
{
    /// <summary>The passes between the products cost about as much as this many more units would.</summary>
    private const int ElementwiseWidth = 50;

    public static double Of(TrialSettings settings)
    {
        Workload work = Work(settings);
        return (work.Single + 2 * work.Double) * (settings.EngineOn(gpu: false)?.RelativeCost ?? 1);
    }

    /// <summary>Counts products with a hidden layer's weights, which are nearly all of the arithmetic.</summary>
    public static Workload Work(TrialSettings settings)
    {
        int stages =
            settings.Substeps
            * (settings.Solver == TrialSettings.AutoSolver ? Tableau.Rk4 : Tableau.Named(settings.Solver)).Stages;
        double baseProducts = settings.Base switch
        {
            BaseModel.Node => 3,
            BaseModel.Mechanical => 5,
            _ => 6,
        };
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
        double rows =
            settings.Batch * (settings.Data.Source.IsPeriodicField ? 3.0 * settings.Data.Source.Dimension : 1);
        double calls = settings.LastIteration * products;
        double arithmetic = calls * rows * settings.Width * (settings.Width + ElementwiseWidth);
        return settings.Precision == Precision.F64 ? new(calls, 0, arithmetic) : new(calls, arithmetic, 0);
    }
}
