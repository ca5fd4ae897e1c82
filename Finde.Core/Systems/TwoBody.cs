using Finde.Core.Numerics;

namespace Finde.Core.Systems;

/// <summary>
/// Two unit masses under gravity (G = 1) in a plane. The state is (x₁, y₁, x₂, y₂) and then the four velocities.
/// </summary>
internal sealed class TwoBody() : DynamicalSystem("x1", "y1", "x2", "y2", "vx1", "vy1", "vx2", "vy2")
{
    public override string Name => "2body";

    public override string Title => "Two-body";

    public override double PaperDt => 0.01;

    public override int PaperTestSteps => 10_000;

    public override PaperTraining PaperTraining => new(Iterations: 100_000);

    public override IReadOnlyList<TrueInvariant> Invariants { get; } =
    [
        new("energy", "0.5*(vx1^2 + vy1^2 + vx2^2 + vy2^2) - 1/sqrt((x1 - x2)^2 + (y1 - y2)^2)"),
        new("momentum-x", "vx1 + vx2", "momentum"),
        new("momentum-y", "vy1 + vy2", "momentum"),
        new("angular-momentum", "x1*vy1 - y1*vx1 + x2*vy2 - y2*vx2"),
    ];

    public override IReadOnlyList<(int X, int Y)> Traces => [(0, 1), (2, 3)];

    public static double[] Simulate(ReadOnlySpan<double> start, double dt, int steps) =>
        new ReferenceSolver(Rate).Simulate(start, dt, steps);

    public override double[] Sample(SeededRandom random, double dt, int steps)
    {
        double radius = random.Uniform(0.5, 1);
        double angle = random.Uniform(0, Math.Tau);

        // A circular orbit's speed. The paper prints 1/(2r²), which leaves most orbits unbound.
        double speed = random.Normal(1, 0.05) / (2 * Math.Sqrt(radius));
        double heading = angle + Math.PI * (random.Below(2) - 0.5 + random.Normal(0, 0.05));
        double x = radius * Math.Cos(angle);
        double y = radius * Math.Sin(angle);
        double vx = speed * Math.Cos(heading);
        double vy = speed * Math.Sin(heading);
        double driftX = random.Normal(0, 0.01);
        double driftY = random.Normal(0, 0.01);
        return Simulate([x, y, -x, -y, driftX + vx, driftY + vy, driftX - vx, driftY - vy], dt, steps);
    }

    private static void Rate(ReadOnlySpan<double> u, Span<double> rate)
    {
        double dx = u[0] - u[2];
        double dy = u[1] - u[3];
        double square = dx * dx + dy * dy;
        double pull = 1 / (square * Math.Sqrt(square));
        u[4..].CopyTo(rate);
        rate[4] = -pull * dx;
        rate[5] = -pull * dy;
        rate[6] = pull * dx;
        rate[7] = pull * dy;
    }
}
