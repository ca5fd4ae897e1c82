using Finde.Core.Numerics;

namespace Finde.Core.Systems;

/// <summary>
/// Two solitons of u_t = 6uu_x + u_xxx on a ring of 50 points. The data follow the discrete gradient scheme
/// u′ = u + Δt·D₁[u² + uu′ + u′² + D₂(u + u′)/2] with central differences, which conserves mass and energy.
/// </summary>
internal sealed class Kdv()
    : DynamicalSystem([.. Enumerable.Range(1, Points).Select(i => FormattableString.Invariant($"u{i}"))])
{
    private const int Points = 50;
    private const double Length = 10;
    private const double Mesh = Length / Points;

    public override string Name => "kdv";

    public override string Title => "KdV";

    public override double PaperDt => 0.001;

    /// <summary>The scheme is solved by fixed-point iteration, which contracts by about 300·Δt a round.</summary>
    public override double MaxDt => 0.002;

    public override int PaperTestSteps => 10_000;

    public override bool IsPeriodicField => true;

    public override PaperTraining PaperTraining => new(DoublePrecision: true);

    public override IReadOnlyList<TrueInvariant> Invariants { get; } =
    [
        new("mass", Integral(i => $"u{i}")),
        new("energy", Integral(i => $"u{i}^3 - {0.5 / Mesh / Mesh}*(u{i % Points + 1} - u{i})^2")),
    ];

    public static double[] Simulate(ReadOnlySpan<double> kappas, ReadOnlySpan<double> centres, double dt, int steps)
    {
        var states = new double[(steps + 1) * Points];
        for (int soliton = 0; soliton < kappas.Length; soliton++)
        {
            for (int i = 0; i < Points; i++)
            {
                double height =
                    kappas[soliton]
                    / Math.Cosh(kappas[soliton] * Math.IEEERemainder(i * Mesh - centres[soliton], Length));
                states[i] += 2 * height * height;
            }
        }

        for (int step = 0; step < steps; step++)
        {
            Step(states.Row(step, Points), dt, states.Row(step + 1, Points));
        }

        return states;
    }

    public override double[] Sample(SeededRandom random, double dt, int steps)
    {
        double centre = random.Uniform(0, Length);
        return Simulate(
            [random.Uniform(0.5, 2), random.Uniform(0.5, 2)],
            [centre, centre + random.Uniform(2, Length - 2)],
            dt,
            steps
        );
    }

    private static string Integral(Func<int, FormattableString> density) =>
        FormattableString.Invariant(
            $"{Mesh}*({string.Join(" + ", Enumerable.Range(1, Points).Select(density).Select(FormattableString.Invariant))})"
        );

    private static void Step(ReadOnlySpan<double> u, double dt, Span<double> next)
    {
        // Each has one wrapped point at either end, so point i sits at i + 1.
        Span<double> sum = stackalloc double[Points + 2];
        Span<double> flux = stackalloc double[Points + 2];
        double curvature = 0.5 / (Mesh * Mesh);
        double slope = dt / (2 * Mesh);
        u.CopyTo(next);
        for (int round = 0; round < 200; round++)
        {
            Spans.Add(u, next, sum[1..^1]);
            (sum[0], sum[^1]) = (sum[^2], sum[1]);
            for (int i = 0; i < Points; i++)
            {
                flux[i + 1] =
                    u[i] * sum[i + 1] + next[i] * next[i] + curvature * (sum[i] - 2 * sum[i + 1] + sum[i + 2]);
            }

            (flux[0], flux[^1]) = (flux[^2], flux[1]);
            double change = 0;
            for (int i = 0; i < Points; i++)
            {
                double value = u[i] + slope * (flux[i + 2] - flux[i]);
                change += Math.Abs(value - next[i]);
                next[i] = value;
            }

            if (change < 1e-12)
            {
                return;
            }
        }

        next.Fill(double.NaN);
    }
}
