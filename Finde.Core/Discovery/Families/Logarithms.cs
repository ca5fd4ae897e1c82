using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Families;

/// <summary>The columns and their logarithms, as in the laws of populations and epidemics.</summary>
internal sealed class Logarithms : ITermFamily
{
    public bool SuitsOneArc => true;

    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms) =>
        [
            [.. terms.Linear, .. terms.Apply(ElementaryFunction.Log, terms.Columns)],
        ];
}
