namespace Finde.Core.Discovery;

/// <summary>A quantity that changes only through the inputs or through a loss: d/dt Expression = Rate. It is not counted.</summary>
/// <param name="Drift">How far held-out states stray from the balance, as a share of how far they travel.</param>
public sealed record Balance(string Expression, string Rate, double Drift)
{
    /// <summary>The whole equation, for LaTeX's mathematics mode.</summary>
    public string? Latex { get; init; }

    /// <summary>The quantity, for SymPy's parse_expr, in the names of <see cref="DiscoveryResult.Symbols"/>.</summary>
    public string? Sympy { get; init; }

    /// <summary>The rate, likewise.</summary>
    public string? RateSympy { get; init; }

    internal static string Equation(string quantity, string rate) => $"d/dt ({quantity}) = {rate}";
}
