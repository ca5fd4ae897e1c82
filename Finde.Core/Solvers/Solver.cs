namespace Finde.Core.Solvers;

/// <summary>How one sampling interval is integrated.</summary>
/// <param name="Substeps">The steps per interval; for an adaptive method, the least number.</param>
/// <param name="MaxSteps">
/// The budget of an adaptive method: attempted steps per interval, beyond <paramref name="Substeps"/>.
/// </param>
internal sealed record Solver(
    Tableau Tableau,
    int Substeps = 1,
    double Rtol = 1e-7,
    double Atol = 1e-9,
    int MaxSteps = 100
);
