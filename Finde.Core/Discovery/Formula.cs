namespace Finde.Core.Discovery;

/// <summary>A conserved quantity, written in the data's column names.</summary>
/// <param name="Drift">How far held-out states typically stray from it, as a share of how far they travel.</param>
/// <param name="Value">Its value, if that is the same in every series.</param>
public sealed record Formula(string Expression, double Drift, double? Value)
{
    /// <summary>
    /// Whether the data shows it to be the law itself. If not, it may only approximate a conserved quantity, over the
    /// measured range.
    /// </summary>
    public bool Exact { get; init; }

    /// <summary>For a field, what is integrated over the grid: a formula in its components and their derivatives, such as u_x.</summary>
    public string? Density { get; init; }

    /// <summary>For LaTeX's mathematics mode. Null in a verdict that was stored before release 1.2.0.</summary>
    public string? Latex { get; init; }

    /// <summary>For SymPy's parse_expr, in the names of <see cref="DiscoveryResult.Symbols"/>. Null likewise.</summary>
    public string? Sympy { get; init; }

    /// <summary>With its <see cref="Latex"/> and <see cref="Sympy"/>.</summary>
    internal Formula Typeset(Formulas.Expression formula, string[] symbols)
    {
        (string latex, string sympy) = Writing.Typeset.Of(formula, symbols);
        return this with { Latex = latex, Sympy = sympy };
    }
}
