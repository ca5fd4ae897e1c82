using Finde.Core.Numerics;

namespace Finde.Core.Systems;

/// <summary>
/// A neuron's equivalent circuit, V′ = V − V³/3 − W + I and W′ = 0.08(V + 0.7 − 0.8W), observed as the currents and
/// voltages of its capacitor and inductor: (I_C, I_L, V_C, V_L). Kirchhoff's two laws are its invariants.
/// </summary>
internal sealed class FitzHughNagumo() : DynamicalSystem("I_C", "I_L", "V_C", "V_L")
{
    public override string Name => "fhn";

    public override string Title => "FitzHugh-Nagumo";

    public override double PaperDt => 0.1;

    public override int PaperTestSteps => 2_000;

    public override int TimeSlack => 5;

    public override IReadOnlyList<TrueInvariant> Invariants { get; } =
    [
        new("current-law", "I_C + I_L - V_C + V_C^3/3", "kirchhoff"),
        new("voltage-law", "V_L - V_C + 0.8*I_L", "kirchhoff"),
    ];

    public override IReadOnlyList<(int X, int Y)> Traces => [(2, 1)];

    public static double[] Simulate(double v, double w, double current, double dt, int steps)
    {
        double[] path = new ReferenceSolver(
            (u, rate) => (rate[0], rate[1]) = (CapacitorCurrent(u, current), 0.08 * InductorVoltage(u))
        ).Simulate([v, w], dt, steps);
        var states = new double[(steps + 1) * 4];
        for (int step = 0; step <= steps; step++)
        {
            ReadOnlySpan<double> u = path.Row(step, 2);
            ReadOnlySpan<double> state = [CapacitorCurrent(u, current), u[1], u[0], InductorVoltage(u)];
            state.CopyTo(states.Row(step, 4));
        }

        return states;
    }

    public override double[] Sample(SeededRandom random, double dt, int steps) =>
        Simulate(random.Uniform(-1.5, 1.5), random.Uniform(0, 2), random.Uniform(0.7, 1.1), dt, steps);

    private static double CapacitorCurrent(ReadOnlySpan<double> u, double current) =>
        u[0] - u[0] * u[0] * u[0] / 3 - u[1] + current;

    private static double InductorVoltage(ReadOnlySpan<double> u) => u[0] + 0.7 - 0.8 * u[1];
}
