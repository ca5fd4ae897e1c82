using Finde.Core.Data;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Writing;

/// <summary>A formula for other programs.</summary>
internal sealed record Typeset(string Latex, string Sympy)
{
    /// <param name="symbols">The names of its variables.</param>
    public static Typeset Of(Expression formula, string[] symbols) =>
        new(new Latex(symbols).Set(formula).Trim(), SymPy.Print(formula, SymPy.Names(symbols)));

    /// <summary>For LaTeX the integral over a field's grid, and for SymPy its density alone.</summary>
    public static Typeset OfIntegral(Expression density, FieldGrid grid)
    {
        Typeset plain = Of(density, FieldVariable.Names(grid));
        string integrand = Sums.Parts(density).Count() > 1 ? $@"\left({plain.Latex}\right)" : plain.Latex;
        string measure = grid.Axes.Length == 1 ? @"\, dx" : @"\, dx \, dy";
        return plain with { Latex = $@"\int {integrand} {measure}" };
    }
}
