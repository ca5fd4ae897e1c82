using Finde.Core.Discovery.Preparation;

namespace Finde.Core.Discovery.Judging;

/// <summary>What the <see cref="BalancePolicy"/> can tell from a balance's formulas alone.</summary>
/// <param name="IsTotal">Its quantity is a linear sum.</param>
/// <param name="HasInput">Its rate has a term with an input in it.</param>
/// <param name="HasLoss">Its rate has a term in the state alone.</param>
internal sealed record BalanceForm(bool IsTotal, bool HasInput, bool HasLoss)
{
    /// <summary>Whether each term in the state alone takes from a part of the quantity, and all of them in one direction.</summary>
    public bool LosesItsOwn { get; init; }

    /// <summary>Whether its rate has a term with neither an input nor the state in it, such as a steady feed.</summary>
    public bool HasFeed { get; init; }

    /// <summary>Whether the quantity's weights are small whole multiples of the least.</summary>
    public bool HasWholeWeights { get; init; }

    /// <summary>Whether it adds a position to a velocity, which no one keeps account of.</summary>
    public bool HasPosition { get; init; }

    /// <summary>Whether the quantity is a lone term, or its squares and products give it no least value.</summary>
    public bool IsModeOrSaddle { get; init; }

    /// <summary>Whether the quantity's columns are never negative. An energy with a position in it does not count.</summary>
    public bool IsOfAmounts { get; init; }

    public int RateTerms { get; init; }

    /// <summary>Of the quantity.</summary>
    public Complexity Complexity { get; init; } = new(1, 0, IsLinear: true);
}

/// <summary>All that the <see cref="BalancePolicy"/> knows of one balance. Drifts are shares of what its rate does.</summary>
/// <param name="Refuted">The drift that noise cannot explain.</param>
/// <param name="Bound">The largest drift that could be hiding in the noise.</param>
/// <param name="Noise"><inheritdoc cref="Observations.NoiseShare"/></param>
internal sealed record BalanceCase(BalanceForm Form, double Refuted, double Bound, double Noise)
{
    /// <summary>Of the rate's integral.</summary>
    public double QuadratureError { get; init; }

    /// <inheritdoc cref="Balancing.BalanceProposal.FreeNumbers"/>
    public int FreeNumbers { get; init; }

    /// <inheritdoc cref="Balancing.BalanceProposal.Need"/>
    public double Need { get; init; }

    /// <inheritdoc cref="Balancing.BalanceProposal.Margin"/>
    public double Margin { get; init; }

    /// <summary>Whether another rate, for a quantity with these terms, fits clearly better.</summary>
    public bool IsOutdone { get; init; }

    /// <summary>Of its inputs' deviations, the least share that no linear sum of the state follows.</summary>
    public double Excitation { get; init; } = 1;

    /// <inheritdoc cref="Motion.IsOneCurve"/>
    public bool IsOnOneCurve { get; init; }

    /// <inheritdoc cref="Case.Recurs"/>
    public bool Recurs { get; init; }

    /// <summary>The sine of the angle between the quantity's gradient and those of the laws and the balances before it.</summary>
    public double Independence { get; init; } = 1;

    /// <summary>Whether it has a term of an earlier quantity, or an amount of an earlier total, and one of the two has a loss.</summary>
    public bool SharesATerm { get; init; }

    /// <summary>Whether the quantity is a function of one column and of the laws.</summary>
    public bool IsOneColumn { get; init; }

    /// <summary>Whether the rate has no column of the state that the quantity lacks.</summary>
    public bool IsSelfContained { get; init; }

    /// <summary>Whether each of the quantity's columns has an equation in that column alone, so that they trade nothing.</summary>
    public bool IsSeparable { get; init; }

    /// <summary>Whether all of its columns belong to conserved totals.</summary>
    public bool IsInsideALaw { get; init; }
}
