using System.Collections.Concurrent;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Balancing;

/// <summary>
/// Tabulates the terms of balances, each once. In integral form a balance says that quantity − ∫ rate dt is constant, so a term
/// of the rate stands here as minus its integral, and the weights are those of a conserved sum.
/// </summary>
internal sealed class BalanceTable(Stretches stretches, Quadrature quadrature)
{
    private readonly ConcurrentDictionary<BalanceTerm, double[]> _bare = [];

    public Stretches Stretches => stretches;

    public Quadrature Quadrature => quadrature;

    /// <summary>On the blocks of the pooled series.</summary>
    public double[] Residuals(BalanceTerm term)
    {
        double[] bare = _bare.GetOrAdd(term with { Multiplier = null }, Tabulate);
        return term.Multiplier is { } monomial
            ? stretches.Blocks.Scaled(bare, series => monomial.Value(series[0]))
            : bare;
    }

    private double[] Tabulate(BalanceTerm term)
    {
        double[] residuals = stretches.Blocks.Residuals(
            term.IsRate ? quadrature.Integral(term.Bare) : quadrature.Values(term.Bare)
        );
        Spans.ScaleRows([term.IsRate ? -1 : 1], residuals);
        return residuals;
    }
}
