namespace Finde.Benchmarks;

/// <summary>The equations of the benchmark of fields.</summary>
internal static class FieldSystems
{
    /// <summary>Those that the rules were tuned on.</summary>
    public static FieldSystem[] Tuned { get; } =
    [
        new("kdv", "u", u => [-3 * (u[0] * u[0]).D() - u[0].D(3)], 20, 0.05, 60, ["u", "u^2", "u^3 - u_x^2/2"])
        {
            Size = 0.3,
        },
        new(
            "nls",
            "a b",
            u => Schrodinger(u, 2 * (1 - Modulus(u))),
            20,
            0.05,
            25,
            ["a^2 + b^2", "a*b_x - b*a_x", "a_x^2 + b_x^2 + (a^2 + b^2)^2"]
        )
        {
            Size = 0.5,
        },
        new(
            "sine-gordon",
            "u v",
            u => [u[1], u[0].D(2) - u[0].Map(Math.Sin)],
            12,
            0.1,
            8,
            ["v*u_x", "v^2/2 + u_x^2/2 - cos(u)"]
        )
        {
            Size = 0.9,
        },
        new("burgers", "u", u => [0.15 * u[0].D(2) - 0.5 * (u[0] * u[0]).D()], 6.283, 0.02, 8, ["u"]),
        new("kuramoto-sivashinsky", "u", u => [-0.5 * (u[0] * u[0]).D() - u[0].D(2) - u[0].D(4)], 30, 0.3, 220, ["u"]),
        new("fisher", "u", u => [u[0] * (1 - u[0]) + 0.1 * u[0].D(2)], 10, 0.03, 2, []) { Size = 0.1, Level = 0.3 },
    ];

    /// <summary>Those that were first run once the rules were settled.</summary>
    public static FieldSystem[] Aside { get; } =
    [
        new(
            "modified-kdv",
            "u",
            u => [-2 * (u[0] * u[0] * u[0]).D() - u[0].D(3)],
            20,
            0.05,
            40,
            ["u", "u^2", "u^4 - u_x^2"]
        )
        {
            Size = 0.5,
        },
        new(
            "bbm",
            "u",
            u => [-(u[0] + 0.5 * (u[0] * u[0])).D(isSmoothed: true)],
            25,
            0.2,
            8,
            ["u", "u^2 + u_x^2", "u^3 + 3*u^2"]
        )
        {
            Size = 0.6,
        },
        new(
            "quintic-nls",
            "a b",
            u => Schrodinger(u, -(Modulus(u) * Modulus(u))),
            20,
            0.05,
            25,
            ["a^2 + b^2", "a*b_x - b*a_x", "a_x^2 + b_x^2 + (a^2 + b^2)^3/3"]
        )
        {
            Size = 0.6,
        },
        new(
            "phi-four",
            "u v",
            u => [u[1], u[0].D(2) + u[0] * (1 - u[0] * u[0])],
            14,
            0.1,
            8,
            ["v*u_x", "v^2 + u_x^2 - u^2 + u^4/2"]
        )
        {
            Size = 0.7,
        },
        new(
            "shallow-water",
            "h v",
            u => [-(u[0] * u[1]).D(), -(u[0] + 0.5 * (u[1] * u[1])).D()],
            20,
            0.04,
            4,
            ["h", "v", "h*v", "h*v^2 + h^2"]
        )
        {
            Size = 0.1,
            Level = 1,
        },
        new("cahn-hilliard", "u", u => [(u[0] * u[0] * u[0] - u[0] - u[0].D(2)).D(2)], 36, 0.3, 130, ["u"])
        {
            Size = 0.3,
        },
        new("kdv-burgers", "u", u => [0.02 * u[0].D(2) - 3 * (u[0] * u[0]).D() - u[0].D(3)], 20, 0.05, 40, ["u"])
        {
            Size = 0.3,
        },
        new("heat", "u", u => [0.5 * u[0].D(2)], 10, 0.02, 4, ["u"]),
        new("allen-cahn", "u", u => [u[0] * (1 - u[0] * u[0]) + 0.1 * u[0].D(2)], 10, 0.03, 2, []) { Size = 0.4 },
        new(
            "swift-hohenberg",
            "u",
            u => [-(0.7 * u[0] + 2 * u[0].D(2) + u[0].D(4) + u[0] * u[0] * u[0])],
            36,
            0.2,
            90,
            []
        )
        {
            Size = 0.8,
        },
        new("damped-sine-gordon", "u v", u => [u[1], u[0].D(2) - u[0].Map(Math.Sin) - 0.02 * u[1]], 12, 0.1, 8, [])
        {
            Size = 0.9,
        },
        new("ginzburg-landau", "a b", GinzburgLandau, 30, 0.1, 8, []) { Size = 0.5 },
    ];

    private static Wave Modulus(Wave[] u) => u[0] * u[0] + u[1] * u[1];

    /// <summary>i ψ_t + ψ_xx + gain·ψ = 0.</summary>
    private static Wave[] Schrodinger(Wave[] u, Wave gain) => [-(u[1].D(2) + gain * u[1]), u[0].D(2) + gain * u[0]];

    private static Wave[] GinzburgLandau(Wave[] u)
    {
        Wave modulus = Modulus(u);
        return
        [
            u[0] + (u[0] - u[1]).D(2) - modulus * (u[0] + 1.4 * u[1]),
            u[1] + (u[1] + u[0]).D(2) - modulus * (u[1] - 1.4 * u[0]),
        ];
    }
}
