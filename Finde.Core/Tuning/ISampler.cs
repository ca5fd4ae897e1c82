namespace Finde.Core.Tuning;

/// <summary>What a sampler may know when it proposes a candidate. A point has a position for each dimension.</summary>
/// <param name="Ranked">The points that have a score, the best first.</param>
/// <param name="Pending">Those whose scores it must not wait for.</param>
internal sealed record Evidence(double[][] Ranked, double[][] Pending);

/// <summary>Proposes points, as a function of its seed and its arguments alone.</summary>
internal interface ISampler
{
    /// <summary>Whether the candidate with this index depends on earlier scores, and so must wait for them.</summary>
    bool Adapts(int index);

    /// <summary>
    /// Points in order of preference, of which the caller takes the first that it has not tried. They run out only
    /// after the whole space has been covered finely.
    /// </summary>
    IEnumerable<double[]> Propose(int index, Evidence evidence);
}

internal enum SamplerKind
{
    Tpe,
    Random,
}
