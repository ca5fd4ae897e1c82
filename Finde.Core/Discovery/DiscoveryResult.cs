namespace Finde.Core.Discovery;

/// <summary>What some measurements conserve.</summary>
public sealed class DiscoveryResult
{
    internal DiscoveryResult(Verdict verdict) => Verdict = verdict;

    /// <summary>How many independent laws were shown: a lower bound. Null where the data cannot tell, and for checks.</summary>
    public int? Count => Verdict.Count;

    /// <summary>What the count means, and what data would settle what is left open.</summary>
    public string Reason => Verdict.Reason;

    /// <summary>Of the counted laws, those that have one.</summary>
    public IReadOnlyList<Formula> Formulas => Verdict.Formulas;

    public IReadOnlyList<NearlyConserved> Nearly => Verdict.Nearly;

    /// <summary>Quantities that change only through the inputs, or through a loss with a short formula.</summary>
    public IReadOnlyList<Balance> Balances => Verdict.Balances;

    /// <summary>Steady in this data, and not shown to be laws.</summary>
    public IReadOnlyList<Rejection> Unproven => Verdict.Unproven;

    /// <summary>One for each of <see cref="DiscoveryOptions.Checks"/>.</summary>
    public IReadOnlyList<Check> Checks => Verdict.Checks;

    /// <summary>The nearest misses, with <see cref="DiscoveryOptions.Explain"/>.</summary>
    public IReadOnlyList<Rejection> Rejected => Verdict.Rejected;

    /// <summary>Each name in a <see cref="Formula.Sympy"/>, and the column that it stands for.</summary>
    public IReadOnlyDictionary<string, string> Symbols => Verdict.Symbols;

    public IReadOnlyList<string> Warnings => Verdict.Warnings;

    internal Verdict Verdict { get; }

    /// <summary>The answer in one sentence.</summary>
    public override string ToString() => Verdict.Headline;
}
