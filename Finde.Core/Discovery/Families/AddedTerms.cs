using Finde.Core.Formulas;
using static Finde.Core.Discovery.Families.TermBuilder;

namespace Finde.Core.Discovery.Families;

/// <summary>The user's terms: alone, beside a quadratic, and times one.</summary>
internal sealed class AddedTerms : ITermFamily
{
    public bool SuitsOneArc => true;

    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        if (terms.Added.Length > 0)
        {
            yield return terms.Added;
            yield return [.. terms.Quadratic, .. terms.Added];
            yield return terms.Quadratic.Concat(Products(terms.Added, Polynomials(terms.Linear, 2)));
        }
    }
}
