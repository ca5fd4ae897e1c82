using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Formulas;

namespace Finde.Core.Trials;

internal static class StateSpan
{
    /// <summary>
    /// A span that holds each parameter and input already. What a gradient adds to it is then its part along the state,
    /// which is all that a projection uses.
    /// </summary>
    public static GradientSpan Begin(StateSample sample, Conditions? conditions)
    {
        var span = new GradientSpan(sample);
        foreach (int column in conditions?.All ?? [])
        {
            span.Add(TabulatedFunctions.Of(sample, [new Expression.Variable(column)]));
        }

        return span;
    }
}
