namespace Finde.Core.Discovery.Judging;

/// <summary>
/// What the data says of one quantity. Each drift is a root mean square within series, as a share of how far the
/// quantity would move if it were not conserved.
/// </summary>
/// <param name="Refuted">The drift that noise cannot explain. Zero unless the test refutes constancy.</param>
/// <param name="Trend">The part of it that is slow.</param>
/// <param name="Transient">The part of it at the starts of the series.</param>
/// <param name="Bound">An upper confidence bound: the largest drift that could be hiding in the noise.</param>
/// <param name="Independence">The sine of the angle between its gradient and those of the laws before it.</param>
/// <param name="Varies">
/// Whether its level differs between series. If not, it only confines the data, as a constraint or an attractor does.
/// </param>
internal sealed record Assessment(
    double Refuted,
    double Trend,
    double Transient,
    double Bound,
    double Independence,
    bool Varies
)
{
    /// <summary><see cref="Refuted"/>, on the rows alone that nothing was fitted to.</summary>
    public double RefutedHeldOut { get; init; }

    /// <summary>Whether the parameters account for its level, so that it may be one value for each of their settings.</summary>
    public bool IsSetByParameters { get; init; }
}
