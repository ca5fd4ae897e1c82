using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Balancing;

/// <summary>A term of a balance's quantity, or of its rate.</summary>
internal sealed record BalanceTerm(Expression Bare, bool IsRate)
{
    /// <summary>Null for 1.</summary>
    public Monomial? Multiplier { get; init; }

    public Expression Formula => Multiplier?.Times(Bare) ?? Bare;

    public int Cost => TermCost.Of(Formula);
}
