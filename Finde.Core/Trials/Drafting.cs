using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Trials;

/// <summary>
/// The setting <c>draft</c>: which trials begin on a <see cref="DraftLoss"/>, which one, and for how long.
/// </summary>
internal static class Drafting
{
    /// <summary>
    /// A trial ends on the paper's loss, in which the field takes up its own solver's error: for at least so many
    /// iterations, and a share of the whole, so that the learning rate has not yet vanished. Both are part of the
    /// numerics version.
    /// </summary>
    public const int MinFinalIterations = 2000;
    private const double FinalShare = 0.1;

    /// <summary>
    /// The error of the data's rates that a draft can bear, as a share of the rates. At three times this, base models
    /// lose on validation.
    /// </summary>
    private const double RateTolerance = 2e-4;

    /// <summary>
    /// By what share a step may differ from its series' first. Times that were rounded to print pass.
    /// </summary>
    private const double MaxJitter = 1e-3;

    /// <summary>
    /// A solver that was asked for by name is used throughout. A trained model has nothing to gain from a draft.
    /// </summary>
    public static bool Suits(TrialSettings settings) =>
        settings is { Solver: TrialSettings.AutoSolver, From: null, Form.CanDraft: true, Variant: not Variant.Npm }
        && settings.Iterations > MinFinalIterations;

    /// <summary>How many of a trial's first iterations are on the draft.</summary>
    public static int Iterations(TrialSettings settings)
    {
        int final = Math.Max(MinFinalIterations, (int)(FinalShare * settings.Iterations));
        return settings.Draft && Suits(settings) ? settings.Iterations - final : 0;
    }

    /// <summary>cFINDE and dFINDE have the same draft, and each is the other's twin. Null for any other trial.</summary>
    public static TrialSettings? Twin(TrialSettings settings) =>
        settings.Variant switch
        {
            _ when Iterations(settings) == 0 => null,
            Variant.CFinde => settings with { Variant = Variant.DFinde },
            Variant.DFinde => settings with { Variant = Variant.CFinde },
            _ => null,
        };

    /// <summary>The data's own rates where those are precise, and otherwise half of the solver's steps.</summary>
    public static DraftLoss Choose(Dataset data, Solver solver) =>
        HasPreciseRates(data)
            ? DraftLoss.OfRates
            : new(solver with { Substeps = (solver.Substeps + 1) / 2 }, FitsRates: false);

    /// <summary>Noise swells the high differences, as coarse sampling does, so this one test rules out both.</summary>
    private static bool HasPreciseRates(Dataset data)
    {
        // A row's inputs are their means over the next step, which do not give the rate at the row.
        if (data.Conditions is { Inputs.Length: > 0 })
        {
            return false;
        }

        if (!data.Train.Series.All(series => series.Steps >= RateStencil.Rows && IsEven(series.Intervals)))
        {
            return false;
        }

        double error = Differences.RootMeanSquare(data, RateStencil.Rows) / RateStencil.ErrorDivisor;

        return error <= RateTolerance * Differences.RootMeanSquare(data, 1);
    }

    private static bool IsEven(double[] intervals) =>
        Array.TrueForAll(intervals, interval => Math.Abs(interval - intervals[0]) <= MaxJitter * intervals[0]);
}
