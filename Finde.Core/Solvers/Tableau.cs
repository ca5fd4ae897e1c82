namespace Finde.Core.Solvers;

/// <summary>
/// An explicit Runge-Kutta method. Row i of <paramref name="Rows"/> weighs the rates k₀…kᵢ to reach the input of
/// stage i + 1, and the last row gives the step's increment.
/// </summary>
/// <param name="VelocityRows">For a partitioned method, the rows for the second half of the state (q, v).</param>
/// <param name="ErrorWeights">
/// For an adaptive method, the error estimate's weights: one per stage, then one for f at the step's end.
/// </param>
internal sealed record Tableau(
    string Name,
    int Order,
    double[][] Rows,
    double[][]? VelocityRows = null,
    double[]? ErrorWeights = null
)
{
    /// <summary>Dormand and Prince, "A family of embedded Runge-Kutta formulae", 1980.</summary>
    public static Tableau Dopri5 { get; } =
        new(
            "dopri5",
            Order: 5,
            [
                [1.0 / 5],
                [3.0 / 40, 9.0 / 40],
                [44.0 / 45, -56.0 / 15, 32.0 / 9],
                [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
                [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
                [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
            ],
            ErrorWeights: [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40]
        );

    /// <summary>The classical method of Kutta, 1901.</summary>
    public static Tableau Rk4 { get; } =
        new(
            "rk4",
            Order: 4,
            [
                [0.5],
                [0, 0.5],
                [0, 0, 1],
                [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6],
            ]
        );

    /// <summary>
    /// Kick, drift, kick (Verlet, 1967) where dq/dt depends on v alone and dv/dt on q alone. A learned field has no
    /// such form, so each stage advances the other half too, which keeps the method of order two for any field.
    /// </summary>
    public static Tableau Leapfrog { get; } =
        new(
            "leapfrog",
            Order: 2,
            [
                [0.5],
                [0, 1],
                [0, 1, 0],
            ],
            VelocityRows:
            [
                [0.5],
                [1, 0],
                [0.5, 0, 0.5],
            ]
        );

    /// <summary>Runge, 1895.</summary>
    public static Tableau Midpoint { get; } =
        new(
            "midpoint",
            Order: 2,
            [
                [0.5],
                [0, 1],
            ]
        );

    /// <summary>δ = Δt·f(u). It is too rough to predict with, so it is not among <see cref="All"/>.</summary>
    public static Tableau Euler { get; } =
        new(
            "euler",
            Order: 1,
            [
                [1],
            ]
        );

    public static IReadOnlyList<Tableau> All { get; } = [Dopri5, Rk4, Leapfrog, Midpoint];

    public int Stages => Rows.Length;

    public bool IsAdaptive => ErrorWeights is not null;

    public bool IsPartitioned => VelocityRows is not null;

    public static Tableau Named(string name) => All.First(tableau => tableau.Name == name);
}
