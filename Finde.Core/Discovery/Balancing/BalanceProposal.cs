using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Balancing;

/// <summary>A fitted equation d/dt quantity = rate.</summary>
/// <param name="Fitted">Each term's weight on its own side of the equation. These are what is tested.</param>
internal sealed record BalanceProposal(BalanceTerm[] Terms, double[] Fitted, Quadrature Quadrature)
{
    /// <summary>Gives <see cref="Rounded"/>. That takes long, and few proposals come far enough to need it.</summary>
    public required Lazy<double[]> Rounding { get; init; }

    /// <summary>The weights, to the digits that the data supports. They have another scale, and the same signs.</summary>
    public double[] Rounded =>
        Array.ConvertAll(Rounding.Value, weight => Math.Sign(Fitted[0] * Rounding.Value[0]) * weight);

    /// <summary>The variance that the fit leaves, as a share of that of the quantity's terms.</summary>
    public required double Misfit { get; init; }

    /// <summary>The least factor by which that grows without one of the rate's terms.</summary>
    public required double Need { get; init; }

    /// <summary>The least by which χ² rises with another term, about as simple, in place of one of the rate's.</summary>
    public required Lazy<double> Margin { get; init; }

    /// <summary>Whether the misfit is no more than the integration's own error.</summary>
    public required bool IsWithinTolerance { get; init; }

    /// <summary>How many different numbers it has, apart from one for its scale.</summary>
    public int FreeNumbers => Rounded.Select(Math.Abs).Distinct().Count() - 1;

    public int TermsCost => Terms.Sum(term => term.Cost);

    /// <summary>Its length as it is written. Digits count, since people choose round numbers, and algebra does not.</summary>
    public int Cost
    {
        get
        {
            const int MaxDigits = 3;
            IEnumerable<double> numbers = Rounded.Select(Math.Abs).Distinct().Where(size => size != 1);
            return TermsCost + numbers.Sum(size => Math.Min(MaxDigits, Numerics.Rounding.Digits(size)));
        }
    }

    public Expression Quantity => Sum(isRate: false);

    public Expression Rate => Sum(isRate: true);

    public IEnumerable<Expression> QuantityTerms => Terms.Where(term => !term.IsRate).Select(term => term.Formula);

    private Expression Sum(bool isRate) =>
        Sums.Of(
            Terms
                .Zip(Fitted)
                .Where(part => part.First.IsRate == isRate)
                .Select(part => (part.First.Formula, part.Second))
        );
}
