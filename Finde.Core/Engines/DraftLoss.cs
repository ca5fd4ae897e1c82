using Finde.Core.Solvers;

namespace Finde.Core.Engines;

/// <summary>
/// A cheaper loss with nearly the same minimum, for all but the end of a training. It takes the base model's step δ̂
/// with fewer evaluations, and projects that once: L = ½‖Pδ̂ − δ‖² + ½‖δ̂ − δ‖², in the units of the paper's loss. The
/// second term holds the part of f̂ that the projection would hide, since the solver's stages follow f̂.
/// </summary>
/// <param name="Solver">Of fixed steps.</param>
/// <param name="FitsRates">
/// Whether δ is Δt times the data's own <see cref="Data.RateStencil"/>, with P taken at the state. Otherwise δ is the
/// pair's increment, and P is dFINDE's.
/// </param>
internal sealed record DraftLoss(Solver Solver, bool FitsRates)
{
    /// <summary>The weight of the term without the projection.</summary>
    public const double BaseShare = 0.5;

    /// <summary>One evaluation of the field for each state.</summary>
    public static DraftLoss OfRates { get; } = new(new Solver(Tableau.Euler), FitsRates: true);
}
