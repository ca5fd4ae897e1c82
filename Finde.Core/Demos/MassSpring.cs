using Finde.Core.Formulas;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Demos;

/// <summary>
/// Section 4.2 and appendix D.1: q′ = v and v′ = −q from (1, 0). The true field stands for the base model and the true
/// energy for V, so nothing is trained, and all of the error is the integrator's.
/// </summary>
internal sealed class MassSpring(Variant variant) : IModel
{
    public const double Dt = 0.2;

    private static readonly Expression Energy = FormulaParser.Parse("(q^2 + v^2)/2", ["q", "v"]);

    private readonly FormulaSet _energy = new([Energy], Scaling.None(2));

    public ModelShape Shape { get; } = new(2, 0, BaseModel.Node, variant, 1) { Known = [Energy] };

    public int Capacity => 1;

    public double Epsilon => Math.ScaleB(1, -52);

    public static SpringRun[] RunAll(int steps, CancellationToken cancellation = default) =>
        [
            .. from tableau in new[] { Tableau.Leapfrog, Tableau.Dopri5 }
            from variant in new[] { Variant.Base, Variant.CFinde, Variant.DFinde }
            select Run(tableau, variant, steps, cancellation),
        ];

    public void BaseField(ReadOnlySpan<double> states, Span<double> rates) =>
        (rates[0], rates[1]) = (states[1], -states[0]);

    public void Invariants(ReadOnlySpan<double> states, Span<double> values) =>
        _energy.Values(states, values, stride: 1);

    public void Jacobian(ReadOnlySpan<double> states, Span<double> jacobians) =>
        _energy.Jacobian(states, [], jacobians, Shape.Dimension);

    public void DiscreteJacobian(
        ReadOnlySpan<double> states,
        ReadOnlySpan<double> increments,
        Span<double> jacobians
    ) => _energy.Jacobian(states, increments, jacobians, Shape.Dimension);

    private static SpringRun Run(Tableau tableau, Variant variant, int steps, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        double[] intervals = [.. Enumerable.Repeat(Dt, steps)];
        double[][] path =
        [
            .. new Predictor(new MassSpring(variant), Scaling.None(2), new Solver(tableau)).Rollout([1, 0], intervals),
        ];

        static double StateError(double[] u, int step) =>
            (Math.Pow(u[0] - Math.Cos(step * Dt), 2) + Math.Pow(u[1] + Math.Sin(step * Dt), 2)) / 2;

        double[] positions = [.. path.Select(u => u[0])];
        double[] energyErrors = [.. path.Select(u => Energy.Value(u) - 0.5)];
        return new(tableau.Name, variant, positions, energyErrors, [.. path.Select(StateError)]);
    }
}

/// <summary>Each array has one value for each step, from the start.</summary>
/// <param name="StateErrors">The mean squared error against the exact solution.</param>
internal sealed record SpringRun(
    string Solver,
    Variant Variant,
    double[] Positions,
    double[] EnergyErrors,
    double[] StateErrors
)
{
    public double EnergyDrift => EnergyErrors.Max(Math.Abs);
}
