using Finde.Core.Solvers;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Solvers;

public class SolverTests
{
    public static TheoryData<string> Names => [.. Tableau.All.Select(tableau => tableau.Name)];

    /// <summary>A spiral that is neither linear nor separable: r′ = r(1 − r²), θ′ = 4.</summary>
    private static Field Spiral => new((x, y) => (x * (1 - x * x - y * y) - 4 * y, y * (1 - x * x - y * y) + 4 * x));

    [Theory]
    [MemberData(nameof(Names))]
    public void Halving_the_step_shows_the_order(string name)
    {
        // A tolerance that every step meets leaves dopri5 with the fixed steps asked for.
        double Error(int steps) => SpiralError(new Solver(Tableau.Named(name), steps, Rtol: 1, Atol: 1), Spiral);

        Assert.Equal(Tableau.Named(name).Order, Math.Log2(Error(256) / Error(512)), 0.15);
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-10)]
    public void Dopri5_errs_by_no_more_than_its_tolerance_a_step_and_not_by_far_less(double tolerance)
    {
        Field spiral = Spiral;

        double error = SpiralError(
            new Solver(Tableau.Dopri5, Rtol: tolerance, Atol: tolerance, MaxSteps: 1000),
            spiral
        );

        Assert.InRange(error, tolerance / 100, tolerance * spiral.Evaluations / 6);
    }

    [Fact]
    public void Leapfrog_is_kick_drift_kick_on_a_separable_field()
    {
        double half = 0.3 - 0.1 * Math.Sin(1);
        double q = 1 + 0.2 * half;
        double v = half - 0.1 * Math.Sin(q);

        Numeric.AssertClose(
            [q - 1, v - 0.3],
            Advance(new Field((x, y) => (y, -Math.Sin(x))), new Solver(Tableau.Leapfrog), [1, 0.3], [0.2]),
            1e-15
        );
    }

    [Fact]
    public void A_row_that_blows_up_gets_NaN_and_leaves_its_neighbours_as_they_would_be_alone()
    {
        var explosive = new Field((x, y) => (x * x, -y));
        var solver = new Solver(Tableau.Dopri5);

        double[] together = Advance(explosive, solver, [0.5, 1, 10, 1, 0.1, 2], [1, 1, 0.3]);

        Assert.Equal(
            [
                .. Advance(explosive, solver, [0.5, 1], [1]),
                double.NaN,
                double.NaN,
                .. Advance(explosive, solver, [0.1, 2], [0.3]),
            ],
            together
        );
        Assert.Equal(0.5, together[0], 1e-6);
    }

    [Fact]
    public void A_step_that_barely_passes_is_kept()
    {
        var control = new StepControl(new Solver(Tableau.Dopri5));
        control.BeginInterval();

        Assert.True(control.AdaptStepSize(0.99));
        Assert.Equal((true, 1), (control.Arrived, control.Size));
    }

    private static double SpiralError(Solver solver, Field spiral)
    {
        double[] change = Advance(spiral, solver, [0.3, 0], [2]);
        double radius = 1 / Math.Sqrt(1 + (1 / 0.09 - 1) * Math.Exp(-4));
        return double.Hypot(0.3 + change[0] - radius * Math.Cos(8), change[1] - radius * Math.Sin(8));
    }

    private static double[] Advance(Field field, Solver solver, double[] states, double[] intervals)
    {
        var increments = new double[states.Length];
        new Integrator(field, solver, 2, intervals.Length).Advance(
            states,
            intervals,
            intervals.Select(_ => new StepControl(solver)).ToArray(),
            increments
        );
        return increments;
    }

    private sealed class Field(Func<double, double, (double, double)> rate) : IVectorField
    {
        public int Evaluations { get; private set; }

        public void Evaluate(ReadOnlySpan<double> states, Span<double> rates)
        {
            Evaluations++;
            for (int at = 0; at < states.Length; at += 2)
            {
                (rates[at], rates[at + 1]) = rate(states[at], states[at + 1]);
            }
        }
    }
}
