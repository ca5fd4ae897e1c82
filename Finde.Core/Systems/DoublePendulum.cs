using Finde.Core.Numerics;

namespace Finde.Core.Systems;

/// <summary>
/// Two unit masses on rods, integrated in angles and observed in Cartesian coordinates: (x₁, y₁, x₂, y₂) and then the
/// four velocities. y = −l cos θ, the sign under which the paper's energy is conserved.
/// </summary>
internal sealed class DoublePendulum() : DynamicalSystem("x1", "y1", "x2", "y2", "vx1", "vy1", "vx2", "vy2")
{
    private const double Gravity = 9.8;

    public override string Name => "2pend";

    public override string Title => "Double pendulum";

    public override double PaperDt => 0.1;

    public override int PaperTestSteps => 5_000;

    public override PaperTraining PaperTraining => new(Iterations: 100_000, SecondOrder: true);

    public override IReadOnlyList<TrueInvariant> Invariants { get; } =
    [
        new("energy", FormattableString.Invariant($"0.5*(vx1^2 + vy1^2 + vx2^2 + vy2^2) + {Gravity}*(y1 + y2)")),
        new("rod-1", "x1^2 + y1^2", "rods", "constraints"),
        new("rod-2", "(x2 - x1)^2 + (y2 - y1)^2", "rods", "constraints"),
        new("rod-rate-1", "x1*vx1 + y1*vy1", "constraints"),
        new("rod-rate-2", "(x2 - x1)*(vx2 - vx1) + (y2 - y1)*(vy2 - vy1)", "constraints"),
    ];

    public override IReadOnlyList<(int X, int Y)> Traces => [(0, 1), (2, 3)];

    /// <param name="start">(θ₁, θ₂, ω₁, ω₂).</param>
    public static double[] Simulate(double l1, double l2, ReadOnlySpan<double> start, double dt, int steps)
    {
        double[] polar = new ReferenceSolver((u, rate) => Rate(l1, l2, u, rate)).Simulate(start, dt, steps);
        var states = new double[(steps + 1) * 8];
        for (int step = 0; step <= steps; step++)
        {
            ReadOnlySpan<double> u = polar.Row(step, 4);
            double x1 = l1 * Math.Sin(u[0]);
            double y1 = -l1 * Math.Cos(u[0]);
            double dx = l2 * Math.Sin(u[1]);
            double dy = -l2 * Math.Cos(u[1]);
            double vx1 = -y1 * u[2];
            double vy1 = x1 * u[2];
            ReadOnlySpan<double> state = [x1, y1, x1 + dx, y1 + dy, vx1, vy1, vx1 - dy * u[3], vy1 + dx * u[3]];
            state.CopyTo(states.Row(step, 8));
        }

        return states;
    }

    public override double[] Sample(SeededRandom random, double dt, int steps)
    {
        double length1 = random.Uniform(0.9, 1.1);
        double length2 = random.Uniform(0.9, 1.1);
        double[] angles = [random.Uniform(-0.5, 0.5), random.Uniform(-0.5, 0.5)];
        double[] rates = [random.Uniform(-0.1, 0.1), random.Uniform(-0.1, 0.1)];
        return Simulate(length1, length2, [.. angles, .. rates], dt, steps);
    }

    private static void Rate(double l1, double l2, ReadOnlySpan<double> u, Span<double> rate)
    {
        (double sin1, double cos1) = Math.SinCos(u[0]);
        (double sin2, double cos2) = Math.SinCos(u[1]);
        double sin = sin1 * cos2 - cos1 * sin2;
        double cos = cos1 * cos2 + sin1 * sin2;
        double spin1 = l1 * u[2] * u[2];
        double spin2 = l2 * u[3] * u[3];
        double inertia = 1 + sin * sin;
        rate[0] = u[2];
        rate[1] = u[3];
        rate[2] = (Gravity * (sin2 * cos - 2 * sin1) - (spin1 * cos + spin2) * sin) / (l1 * inertia);
        rate[3] = (2 * (spin1 * sin + Gravity * (sin1 * cos - sin2)) + spin2 * sin * cos) / (l2 * inertia);
    }
}
