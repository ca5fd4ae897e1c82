namespace Finde.Core.Discovery;

/// <summary>A conserved quantity, written in the data's column names.</summary>
/// <param name="Drift">How far held-out states typically stray from it, as a share of how far they travel.</param>
/// <param name="Value">Its value, if that is the same in every series.</param>
public sealed record Formula(string Expression, double Drift, double? Value)
{
    /// <summary>
    /// Whether it is constant to within the noise. If not, it only approximates a conserved quantity, over the measured
    /// range.
    /// </summary>
    public bool Exact { get; init; }
}
