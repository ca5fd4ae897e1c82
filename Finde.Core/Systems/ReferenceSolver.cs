using Finde.Core.Numerics;
using Finde.Core.Solvers;

namespace Finde.Core.Systems;

/// <summary>Integrates a known equation du/dt = rate(u) far more accurately than any model will learn it.</summary>
internal sealed class ReferenceSolver(ReferenceSolver.Rate rate) : IVectorField
{
    private static readonly Solver Accurate = new(Tableau.Dopri5, Rtol: 1e-10, Atol: 1e-11, MaxSteps: 100_000);

    public delegate void Rate(ReadOnlySpan<double> state, Span<double> rate);

    /// <summary>[steps + 1, N], beginning with <paramref name="start"/>.</summary>
    public double[] Simulate(ReadOnlySpan<double> start, double dt, int steps)
    {
        int n = start.Length;
        var states = new double[(steps + 1) * n];
        var integrator = new Integrator(this, Accurate, n, capacity: 1);
        StepControl[] control = [new(Accurate)];
        start.CopyTo(states);
        for (int step = 0; step < steps; step++)
        {
            Span<double> next = states.Row(step + 1, n);
            integrator.Advance(states.Row(step, n), [dt], control, next);
            Spans.AddScaled(states.Row(step, n), 1, next);
        }

        return states;
    }

    void IVectorField.Evaluate(ReadOnlySpan<double> states, Span<double> rates) => rate(states, rates);
}
