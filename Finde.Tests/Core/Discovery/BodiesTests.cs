using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Structures;
using Finde.Core.Discovery.Structures.Bodies;
using Finde.Core.Formulas;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Tests.Core.Discovery;

public class BodiesTests
{
    private const double Dt = 0.04;
    private static readonly double[] Masses = [1, 2, 1.5, 3, 1];
    private static readonly string[] Columns = [.. Names(5, "x", "y"), .. Names(5, "vx", "vy")];
    private static readonly double[][] OnSprings = Solve((r, _) => -2 * (r - 1.5));

    [Theory]
    [InlineData("x1 y1 vx1 vy1 x2 y2 vx2 vy2", "0,1/2,3 4,5/6,7", false)]
    [InlineData("x_1 x_2 y_1 y_2 u_1 u_2 v_1 v_2", "0,2/4,6 1,3/5,7", false)]
    [InlineData("sun.x sun.y sun.vx sun.vy io.x io.y io.vx io.vy", "0,1/2,3 4,5/6,7", false)]
    [InlineData("pos_x_a pos_y_a pos_x_b pos_y_b vel_x_a vel_y_a vel_x_b vel_y_b", "0,1/4,5 2,3/6,7", false)]
    [InlineData("x1 y1 x2 y2 x1_dot y1_dot x2_dot y2_dot", "0,1/4,5 2,3/6,7", false)]
    [InlineData("q1x q1y q2x q2y p1x p1y p2x p2y", "0,1/4,5 2,3/6,7", true)]
    [InlineData("q1 q2 q3 p1 p2 p3", "0/3 1/4 2/5", true)]
    [InlineData("HeelX HeelY HeelZ V.SacralX V.SacralY V.SacralZ", "0,1,2/ 3,4,5/", false)]
    [InlineData("p1_x p1_y p2_x p2_y", "0,1/ 2,3/", false)]
    public void Bodies_are_recognised_by_their_columns_names(string names, string bodies, bool hasMomenta)
    {
        BodyLayout layout = BodyNames.Recognise(names.Split(' '))!;

        Assert.Equal((bodies, hasMomenta), (Describe(layout), layout.HasMomenta));
    }

    [Theory]
    [InlineData("x y vx vy")]
    [InlineData("x y px py")]
    [InlineData("x1 x2 x3 x4 x5 x6")]
    [InlineData("r1 r2 r3 p1 p2 p3")]
    public void Other_names_are_no_bodies(string names) => Assert.Null(BodyNames.Recognise(names.Split(' ')));

    [Theory]
    [InlineData("x,y,vx,vy", "0,1/2,3 4,5/6,7")]
    [InlineData("x,y/vx,vy", "0,1/4,5 2,3/6,7")]
    [InlineData("x/y/px/py", "0,2/4,6 1,3/5,7")]
    [InlineData("_,x,y,z", "1,2,3/ 5,6,7/")]
    public void A_pattern_lays_the_columns_out(string pattern, string bodies) =>
        Assert.Equal(bodies, Describe(BodyPattern.Read(pattern, 8)));

    [Theory]
    [InlineData("x,q", "'q' is not a body's column")]
    [InlineData("x,y,vx", "a velocity for each")]
    [InlineData("x,x", "each axis once")]
    [InlineData("x,y,z", "20 columns are not two or more bodies of 3")]
    public void A_mistaken_pattern_is_refused(string pattern, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() => Measured(Columns, OnSprings).Discover(new() { Bodies = pattern }))
                .Message
        );

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void One_run_gives_the_masses_the_momenta_and_the_energy(double noise)
    {
        StructureLaws laws = Find(Measured(Columns, OnSprings, noise))!;

        Assert.Equal(5, laws.Formulas.Length);
        Assert.Equal("vx1 + 2*vx2 + 1.5*vx3 + 3*vx4 + vx5", laws.Formulas[0].Expression);
        Assert.Contains("springs: r^2 - 3*r", laws.Reason);
        AssertHoldFromAnotherStart(laws, (r, _) => -2 * (r - 1.5), 1e-5);
    }

    [Fact]
    public void Gravity_weights_each_pair_by_its_masses()
    {
        static double Force(double r, double masses) => -0.7 * masses * r / Math.Pow(r * r + 0.25, 1.5);

        StructureLaws laws = Find(Measured(Columns, Solve(Force)))!;

        Assert.Contains(
            "per product of their masses, is the softened inverse distance: -0.7/sqrt(r^2 + 0.25)",
            laws.Reason
        );
        Assert.Equal(5, laws.Formulas.Count(law => law.Exact));
        AssertHoldFromAnotherStart(laws, Force, 1e-4);
    }

    [Fact]
    public void A_potential_without_a_name_is_fitted_and_is_not_exact()
    {
        StructureLaws laws = Find(Measured(Columns, Solve((r, _) => -Math.Atan(2 * (r - 1.5)))))!;

        Assert.Contains("a curve fit", laws.Reason);
        Assert.Equal([true, true, true, false, true], laws.Formulas.Select(law => law.Exact));
    }

    [Fact]
    public void Momenta_give_the_masses_by_how_far_the_bodies_move()
    {
        double[][] states =
        [
            .. OnSprings.Select(u => u.Select((value, i) => i < 10 ? value : value * Masses[i / 2 - 5]).ToArray()),
        ];

        StructureLaws laws = Find(Measured([.. Names(5, "x", "y"), .. Names(5, "px", "py")], states))!;

        Assert.Equal(5, laws.Formulas.Length);
        Assert.Contains("m(1) = 1, m(2) = 2, m(3) = 1.5, m(4) = 3, m(5) = 1.", laws.Reason);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void Drag_leaves_no_law(double noise)
    {
        Measurements data = Measured(Columns, Solve((r, _) => -2 * (r - 1.5), drag: 0.02), noise);

        Assert.Empty(Find(data, "x,y/vx,vy")!.Formulas);
        Assert.Null(Find(data));
    }

    [Fact]
    public void Columns_without_names_are_tried_in_the_usual_layouts_unless_that_is_turned_off()
    {
        Measurements data = Measured(Names(20, "x"), OnSprings);

        Assert.Equal("x11 + 2*x13 + 1.5*x15 + 3*x17 + x19", Find(data)!.Formulas[0].Expression);
        Assert.Null(Find(data, "none"));
    }

    [Fact]
    public void Numbered_coordinates_are_tried_in_a_plane_before_they_are_taken_for_a_line()
    {
        StructureLaws laws = Find(Measured([.. Names(10, "q"), .. Names(10, "v")], OnSprings))!;

        Assert.Equal(5, laws.Formulas.Length);
        Assert.Contains("5 bodies in x, y", laws.Reason);
    }

    [Fact]
    public void A_large_fixed_difference_is_no_fixed_distance()
    {
        double[][] states = Sampled(t => [1e4 + Math.Exp(-t), Math.Exp(-0.2 * t), Math.Exp(-t), Math.Exp(-0.5 * t)]);

        Assert.Null(Find(Measured(Names(4, "x"), states)));
    }

    [Fact]
    public void Positions_alone_give_a_centre_of_mass_that_rests()
    {
        static double Centre(double[] u, int axis) =>
            Masses.Select((mass, i) => mass * u[2 * i + axis]).Sum() / Masses.Sum();
        double[][] states = [.. OnSprings.Select(u => u[..10].Select((at, i) => at - Centre(u, i % 2)).ToArray())];

        StructureLaws laws = Find(Measured(Columns[..10], states))!;

        Assert.Equal(
            ["x1 + 2*x2 + 1.5*x3 + 3*x4 + x5", "y1 + 2*y2 + 1.5*y3 + 3*y4 + y5"],
            laws.Formulas.Select(law => law.Expression)
        );
    }

    [Theory]
    [InlineData(3, 0, 3)]
    [InlineData(3, 0.01, 3)]
    [InlineData(6, 0, 12)]
    public void Markers_on_one_bone_give_their_independent_distances(int markers, double noise, int distances)
    {
        double[][] places = [.. Normal.Samples(new Random(3), 0, 1).Take(3 * markers).Chunk(3)];
        static double[] Moved(double[] at, double t)
        {
            (double x, double y) = Turned(at[0], at[1], Math.Sin(t));
            (y, double z) = Turned(y, at[2], Math.Cos(1.7 * t));
            return [x + Math.Sin(0.6 * t), y + 0.1 * t, z];
        }

        double[][] states = Sampled(t => [.. places.SelectMany(at => Moved(at, t))]);

        StructureLaws laws = Find(Measured(Names(markers, "x", "y", "z"), states, noise))!;

        Assert.Equal(distances, laws.Formulas.Length);
        Assert.All(laws.Formulas, law => Assert.StartsWith("sqrt(", law.Expression));
        Assert.Contains($"rigid bodies: [{string.Join(", ", Enumerable.Range(1, markers))}].", laws.Reason);
    }

    [Fact]
    public void A_jointed_arm_gives_its_lengths_and_its_pivot()
    {
        static double[] Arm(double t)
        {
            (double x, double y) = Turned(2, 0, 1.5 * Math.Sin(t));
            (double dx, double dy) = Turned(1, 0, 2 * Math.Sin(1.7 * t));
            return [3 + x, y, 3 + x + dx, y + dy];
        }

        StructureLaws laws = Find(Measured(Names(2, "x", "y"), Sampled(Arm)))!;

        Assert.Equal(
            [("sqrt((x1 - 3)^2 + y1^2)", 2), ("sqrt((x1 - x2)^2 + (y1 - y2)^2)", 1)],
            laws.Formulas.Select(law => (law.Expression, law.Value!.Value))
        );
    }

    [Fact]
    public void The_radius_of_a_circular_orbit_is_unproven()
    {
        double[][] states = Sampled(t => [0.1 * t, 0.01 * t * t, 0.1 * t + Math.Cos(t), 0.01 * t * t + Math.Sin(t)]);

        StructureLaws laws = Find(Measured(Names(2, "x", "y"), states), "x,y")!;

        Assert.Empty(laws.Formulas);
        Assert.Equal("circular-orbit", laws.Unproven[0].Rule);
    }

    [Fact]
    public void Each_rule_stops_the_case_that_it_is_for()
    {
        var law = new BodyCase(BodyLaw.Momentum, new Expression.Variable(0), new([], []), new(0.01, 0.01, 0, 0.003, 0))
        {
            Swings = 4,
        };
        BodyCase[] broken =
        [
            law with
            {
                Measured = law.Measured with { Refuted = 0.02 },
            },
            law with
            {
                Measured = law.Measured with { Refuted = 1e-3, Trend = 1e-3 },
            },
            law with
            {
                Measured = law.Measured with { Bound = 0.3 },
            },
            law with
            {
                Measured = law.Measured with { Refuted = 1e-3 },
                Swings = 1,
            },
            law with
            {
                MassGap = 1.2,
            },
            law with
            {
                Numbers = 5,
            },
            law with
            {
                Link = new(0, 1, 0, SpeedVariation: 0.01),
            },
            law with
            {
                Link = new(0, null, 0, SpeedVariation: 0.5) { Flatness = 0.5 },
            },
        ];

        Assert.True(BodyPolicy.IsLaw(law));
        Assert.Equal(BodyPolicy.Rules.Select(rule => rule.Name), broken.Select(one => BodyPolicy.Objection(one)?.Rule));
    }

    private static StructureLaws? Find(Measurements data, string? pattern = null) =>
        new ManyBodies().Find(new(data, 0, new()) { Bodies = pattern });

    private static void AssertHoldFromAnotherStart(StructureLaws laws, Func<double, double, double> force, double drift)
    {
        double[][] other = Solve(force, seed: 2);
        foreach (Expression law in laws.Formulas.Select(law => FormulaParser.Parse(law.Expression, Columns)))
        {
            Assert.InRange(other.Select(state => law.Value(state)).StandardDeviation(), 0, drift);
        }
    }

    private static string Describe(BodyLayout layout) =>
        string.Join(
            ' ',
            layout.Bodies.Select(body => $"{string.Join(',', body.Position)}/{string.Join(',', body.Rate)}")
        );

    private static string[] Names(int bodies, params string[] roles) =>
        [.. Enumerable.Range(1, bodies).SelectMany(body => roles.Select(role => Invariant($"{role}{body}")))];

    private static (double, double) Turned(double x, double y, double angle) =>
        (x * Math.Cos(angle) - y * Math.Sin(angle), x * Math.Sin(angle) + y * Math.Cos(angle));

    private static double[][] Sampled(Func<double, double[]> state) =>
        [.. Enumerable.Range(0, 500).Select(row => state(row * Dt))];

    private static Measurements Measured(string[] columns, double[][] states, double noise = 0)
    {
        var normal = new Normal(new Random(1));
        double[] levels = [.. columns.Select((_, i) => noise * states.Select(state => state[i]).StandardDeviation())];
        double[] Noisy(double[] state) => [.. state.Zip(levels, (value, level) => value + level * normal.Sample())];
        return Measurements.From(columns, [Array.ConvertAll(states, Noisy)], Dt);
    }

    /// <param name="force">−dU/dr, from the distance and the product of the masses.</param>
    private static double[][] Solve(Func<double, double, double> force, double drag = 0, int seed = 1)
    {
        const int Steps = 4000;
        const int StepsPerRow = 8;
        Vector<double> Rate(double time, Vector<double> u)
        {
            double[] rate = [.. u.Skip(10), .. u.Skip(10).Select(velocity => -drag * velocity)];
            for (int i = 0; i < Masses.Length; i++)
            {
                foreach (int j in Enumerable.Range(0, Masses.Length).Where(j => j != i))
                {
                    (double dx, double dy) = (u[2 * i] - u[2 * j], u[2 * i + 1] - u[2 * j + 1]);
                    double r = double.Hypot(dx, dy);
                    double push = force(r, Masses[i] * Masses[j]) / r / Masses[i];
                    rate[10 + 2 * i] += push * dx;
                    rate[11 + 2 * i] += push * dy;
                }
            }

            return Vector<double>.Build.Dense(rate);
        }

        // A pentagon with some spin keeps the bodies from passing through one another.
        var normal = new Normal(0, 0.15, new Random(seed));
        double[] Around(double radius, double phase) =>
            [
                .. Enumerable
                    .Range(0, 10)
                    .Select(i =>
                        radius * Math.Cos(phase + 2 * Math.PI * (i / 2 / 5.0 - i % 2 / 4.0)) + normal.Sample()
                    ),
            ];
        Vector<double> start = Vector<double>.Build.Dense([.. Around(1.2, 0), .. Around(0.8, Math.PI / 2)]);
        Vector<double>[] path = RungeKutta.FourthOrder(start, 0, Steps * Dt / StepsPerRow, Steps + 1, Rate);
        return [.. path.Where((_, step) => step % StepsPerRow == 0).Select(state => state.ToArray())];
    }
}
