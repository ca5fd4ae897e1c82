using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Structures;
using Finde.Core.Discovery.Structures.Orbits;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;
using static System.FormattableString;

namespace Finde.Tests.Core.Discovery;

public sealed class OrbitTests : IDisposable
{
    /// <summary>For each rule, a run on which it stops a steady formula.</summary>
    private static readonly Dictionary<string, Func<Measurements>> Stopped = new()
    {
        ["ellipse"] = () => Run(u => [u[1], -2 * u[0]], [1, 0], time: 3, digits: 9),
        ["straight-line"] = () => Run(Kepler, [0.6, 0.8, 0.9, 1.2], time: 2, digits: 9),
        ["other-momentum"] = () => Run(u => Polar(u, force: -u[0]), [0.004, 0, 0, 0.6], time: 3, digits: 5),
        ["other-potential"] = () => Run(Pendulum, [0.05, 0], time: 3, digits: 5),
        ["series"] = () => Run(u => [u[1], Math.Exp(-2 * u[0]) - Math.Exp(-u[0])], [0.001, 0], time: 6, digits: 12),
    };

    private readonly string _file = Path.Combine(Path.GetTempPath(), $"finde-{Guid.NewGuid():N}.txt");

    public static TheoryData<string> Rules => [.. OrbitPolicy.RuleNames];

    public void Dispose() => File.Delete(_file);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 5)]
    public void A_pendulum_to_five_digits_gives_its_energy(double angle, double speed)
    {
        StructureLaws laws = Find(Run(Pendulum, [angle, speed], time: 3, digits: 5))!;

        Assert.Equal(["v^2 - 7.4*cos(q)"], Texts(laws));
        Assert.Equal(speed * speed - 7.4 * Math.Cos(angle), laws.Formulas[0].Value!.Value, 0.01);
    }

    [Fact]
    public void A_satellite_gives_its_energy_and_angular_momentum() =>
        Assert.Equal(
            ["vx^2 + vy^2 - 3.4/sqrt(x^2 + y^2)", "x*vy - y*vx"],
            Texts(Find(Run(Kepler, [1, 0, 0, 1.5], time: 8, digits: 5))!)
        );

    [Fact]
    public void Momenta_serve_as_velocities() =>
        Assert.Equal(
            ["v^2 - 14.8*cos(q)"],
            Texts(Find(Run(u => [u[1] / 2, -3.7 * Math.Sin(u[0])], [1, 0], time: 4, digits: 7))!)
        );

    [Fact]
    public void An_unfamiliar_central_force_gives_the_angular_momentum_alone() =>
        Assert.Equal(["x*vy - y*vx"], Texts(Find(Run(u => Central(u, 2.1), [1, 0, 0, 1.4], time: 5, digits: 9))!));

    [Fact]
    public void A_circular_orbit_proves_nothing()
    {
        StructureLaws? laws = Find(Run(Kepler, [1, 0, 0, Math.Sqrt(1.7)], time: 4, digits: 9));

        Assert.Empty(laws!.Formulas);
        Assert.Equal("x*vy - y*vx", Assert.Single(laws.Unproven).Expression);
    }

    [Fact]
    public void A_limit_cycle_and_slight_friction_are_left_to_the_general_search()
    {
        Assert.Null(Find(Run(u => [u[1], 0.01 * (1 - u[0] * u[0]) * u[1] - u[0]], [2, 0], time: 7, digits: 9)));
        Assert.Null(Find(Run(u => [u[1], Pendulum(u)[1] - 1e-3 * u[1]], [1, 0], time: 4, digits: 9)));
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void A_steady_formula_that_breaks_a_rule_is_not_a_law(string rule)
    {
        Trajectories run = Stopped[rule]().Whole;
        var orbit = new Orbit(run.Series[0]);
        FittedForm[] all = [.. FamiliarForms.Of(Coordinates.Of(run)!).Select(orbit.Fit).OfType<FittedForm>()];

        Assert.Contains(all.Where(OrbitPolicy.IsSteady), formula => OrbitPolicy.Judge(formula, all)?.Rule == rule);
    }

    [Fact]
    public void A_solvers_uneven_time_is_found_behind_a_trial_number()
    {
        File.WriteAllLines(
            _file,
            ["% q v", .. UnevenTimes().Select(t => Invariant($"0 {t} {Math.Sin(t)} {Math.Cos(t)} {-Math.Sin(t)}"))]
        );

        Measurements data = Measurements.Load([_file]);

        Assert.Equal(["q", "v"], data.Columns);
        Assert.Equal(UnevenTimes()[^1], data.Whole.Series[0].Times()[^1], 1e-9);
    }

    [Fact]
    public void A_column_that_only_rises_is_advised_as_the_time_but_not_taken_for_it()
    {
        File.WriteAllLines(_file, UnevenTimes().Select(t => Invariant($"{t} {Math.Sin(t)} {Math.Exp(-t)}")));

        InputException error = Assert.ThrowsAny<InputException>(() => Measurements.Load([_file]));

        Assert.Contains("give --time 1", error.Message, StringComparison.Ordinal);
    }

    private static double[] UnevenTimes() =>
        [.. Enumerable.Range(0, 100).Select(row => 0.05 * row + 0.02 * Math.Sin(row))];

    private static double[] Pendulum(double[] u) => [u[1], -3.7 * Math.Sin(u[0])];

    private static double[] Kepler(double[] u) => Central(u, 2);

    private static double[] Central(double[] u, double power)
    {
        double pull = -1.7 / Math.Pow(double.Hypot(u[0], u[1]), power + 1);
        return [u[2], u[3], pull * u[0], pull * u[1]];
    }

    private static double[] Polar(double[] u, double force) =>
        [u[2], u[3], u[0] * u[3] * u[3] + force, -2 * u[2] * u[3] / u[0]];

    private static Measurements Run(Func<double[], double[]> rates, double[] start, double time, int digits)
    {
        const int Rows = 200;
        const int StepsPerRow = 20;
        Vector<double>[] steps = RungeKutta.FourthOrder(
            Vector<double>.Build.Dense(start),
            0,
            time,
            Rows * StepsPerRow + 1,
            (_, u) => Vector<double>.Build.Dense(rates([.. u]))
        );
        double[][] rows =
        [
            .. steps
                .Chunk(StepsPerRow)
                .Select(chunk => chunk[0].Select(value => Rounding.ToDigits(value, digits)).ToArray()),
        ];
        return Measurements.From(start.Length == 2 ? ["q", "v"] : ["x", "y", "vx", "vy"], [rows], time / Rows);
    }

    private static StructureLaws? Find(Measurements data) => new SingleOrbit().Find(new(data, 0, new()));

    private static string[] Texts(StructureLaws laws) => [.. laws.Formulas.Select(formula => formula.Expression)];
}
