namespace Finde.Core.Discovery;

/// <summary>What to ask of some measurements. Each is a flag of <c>finde discover</c>.</summary>
public sealed class DiscoveryOptions
{
    /// <summary>Formulas to test, in which any name that is no column is fitted. With any, no other is looked for.</summary>
    public IReadOnlyList<string> Checks { get; init; } = [];

    /// <summary>Further terms that formulas may be summed from.</summary>
    public IReadOnlyList<string> AddedTerms { get; init; } = [];

    /// <summary>The functions beside polynomials: some of sin, cos, log, 1/r, exp and sqrt. Null for all.</summary>
    public IReadOnlyList<string>? Terms { get; init; }

    /// <summary>
    /// One body's columns in order, such as "x,y,vx,vy", where their names do not show the bodies. A slash begins another
    /// block of columns, as in "x,y/vx,vy". "none" looks for no bodies, and null leaves it to the names.
    /// </summary>
    public string? Bodies { get; init; }

    /// <summary>Whether to list the nearest misses.</summary>
    public bool Explain { get; init; }

    /// <summary>Whether networks try to learn the laws that have no formula.</summary>
    public bool Train { get; init; } = true;

    /// <summary>Of that training, each as key=value.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];
}
