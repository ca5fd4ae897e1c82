using Finde.Core.Data;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Structures;
using Finde.Core.Discovery.Structures.Networks;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;

namespace Finde.Tests.Core.Discovery;

public class NetworkTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 200).Select(row => 0.05 * row)];

    /// <summary>For each rule, a run on which it stops a sum, and that sum.</summary>
    private static readonly Dictionary<string, (Func<Measurements> Run, string Sum)> Stopped = new()
    {
        ["creep"] = (() => WithAPair(t => [0.6180339887 - 1e-9 * t + Fall(t, 3) / 9, 0.3 - Fall(t, 3) / 9]), "C + D"),
        ["sign"] = (() => WithAPair(t => [1 + Wave(t, 3), 3 + Wave(t, 3)]), "C - D"),
        ["large-weights"] = (() => WithAPair(t => [13 * Fall(t, 3), 7 * Rise(t, 3)]), "7*C + 13*D"),
        ["hidden-species"] = (() => Table(6, t => [Fall(t, 1), Rise(t, 1), 1e-9 * Wave(t, 2)]), "A + B"),
        ["rival"] = (
            () =>
                Table(6, t => [Fall(t, 1), Rise(t, 1) / 1e3 + 1e-7 * Wave(t, 2), Rise(t, 1) / 1e3, 0.998 * Rise(t, 1)]),
            "A + B + C + D"
        ),
        ["symmetry"] = (() => Table(10, t => [Fall(t, 1), Rise(t, 1) / 2, Rise(t, 1) / 2]), "A + 2*"),
        ["same-source"] = (() => Table(10, SharedProducts), "A + "),
    };

    public static TheoryData<string> Rules => [.. TotalPolicy.RuleNames.Except(["drift", "chance"])];

    [Theory]
    [InlineData(12)]
    [InlineData(4)]
    public void One_run_of_an_enzyme_with_a_dimer_gives_its_smallest_totals(int digits)
    {
        // A + B ⇌ C → A + D, and 2D ⇌ E.
        static double[] Rates(double[] u)
        {
            (double bind, double turn, double pair) = (
                2 * u[0] * u[1] - 0.7 * u[2],
                1.3 * u[2],
                u[3] * u[3] - 0.4 * u[4]
            );
            return [turn - bind, -bind, bind - turn, turn - 2 * pair, pair];
        }

        Vector<double> start = Vector<double>.Build.Dense([0.8, 3, 0, 0, 0]);
        Vector<double>[] run = RungeKutta.FourthOrder(start, 0, 10, 300, (_, u) =>
            Vector<double>.Build.Dense(Rates([.. u]))
        );

        StructureLaws laws = Find(Table(digits, run.Select(state => state.ToArray())))!;

        Assert.Equal(["A + C", "B + C + D + 2*E"], Texts(laws));
        Assert.Equal([0.8, 3], laws.Formulas.Select(formula => formula.Value!.Value));
        Assert.All(laws.Formulas, formula => Assert.True(formula.Exact));
        Assert.Equal(2, laws.Known.Length);
    }

    [Fact]
    public void Totals_ten_orders_apart_are_found_from_six_digits_at_logarithmic_times()
    {
        IEnumerable<double> times = Enumerable.Range(0, 100).Select(row => Math.Pow(10, row / 15.0 - 5));
        double[] State(double t) => [1e4 * Fall(t, 1), 1e4 * Rise(t, 1), 1e-6 * Fall(t, 300), 5e-7 * Rise(t, 300)];

        StructureLaws laws = Find(Table(6, times.Select(State)))!;

        Assert.Equal(["A + B", "C + 2*D"], Texts(laws));
        Assert.Equal([false, true], laws.Formulas.Select(formula => formula.Exact));
    }

    [Fact]
    public void A_network_of_many_species_gives_every_total()
    {
        const int Pools = 30;
        double[] Pool(double t, int pool)
        {
            double[] forms = [.. Enumerable.Range(0, 5).Select(form => Wave(t, 1 + 0.37 * (5 * pool + form)) / 6)];
            return [.. forms, 2 + pool - forms.Sum()];
        }

        StructureLaws laws = Find(Table(8, t => [.. Enumerable.Range(0, Pools).SelectMany(pool => Pool(t, pool))]))!;

        IEnumerable<string> expected = Enumerable
            .Range(0, 6 * Pools)
            .Select(Name)
            .Chunk(6)
            .Select(pool => string.Join(" + ", pool));
        Assert.Equal(expected, Texts(laws));
    }

    [Fact]
    public void A_first_row_that_refutes_a_sum_is_evidence()
    {
        // C is gone by the second row, and from then on A + B is constant too.
        StructureLaws laws = Find(Table(10, t => [Fall(t, 1), Rise(t, 1) + Rise(t, 1e4), Fall(t, 1e4)]))!;

        Assert.Equal(["A + B + C"], Texts(laws));
    }

    [Fact]
    public void Cleaning_keeps_a_transient_that_is_over_by_the_second_row()
    {
        Series run = Table(10, t => [Fall(t, 1), Fall(t, 1e4)]).Whole.Series[0];

        Assert.Equal(run.States, Cleaning.WithoutSpikes(run, [1e-6, 1e-6]).States);
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void A_steady_sum_that_breaks_a_rule_is_unproven_and_not_counted(string rule)
    {
        StructureLaws laws = Find(Stopped[rule].Run())!;

        Assert.Contains(laws.Unproven, miss =>
            miss.Rule == rule && miss.Expression.StartsWith(Stopped[rule].Sum, StringComparison.Ordinal)
        );
        Assert.Empty(Texts(laws).Intersect(laws.Unproven.Select(miss => miss.Expression)));
    }

    [Fact]
    public void Equal_products_share_their_weight() =>
        Assert.Equal(["A + B + C"], Texts(Find(Stopped["symmetry"].Run())!));

    [Fact]
    public void Equal_columns_are_kept_in_a_network_and_nowhere_else()
    {
        Assert.Equal([2], ReactionNetwork.ColumnsToKeep(Stopped["symmetry"].Run()));
        Assert.Empty(ReactionNetwork.ColumnsToKeep(Table(10, t => [Math.Sin(t), Math.Cos(t), Math.Cos(t)])));
    }

    [Fact]
    public void An_epidemic_keeps_its_logarithmic_law_beside_its_total()
    {
        static Vector<double> Rates(double time, Vector<double> u) =>
            Vector<double>.Build.Dense([-2 * u[0] * u[1], 2 * u[0] * u[1] - u[1], u[1]]);

        Vector<double>[] run = RungeKutta.FourthOrder(Vector<double>.Build.Dense([0.99, 0.01, 0]), 0, 15, 600, Rates);

        string[] laws = Texts(Find(Table(10, run.Select(state => state.ToArray())))!);

        Assert.Equal(2, laws.Length);
        Assert.Equal("A + B + C", laws[0]);
        Assert.Contains("log(A)", laws[1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_term_that_moves_in_the_first_row_alone_supports_no_law()
    {
        double[] slow = [.. Times.Select(t => Fall(t, 1))];
        double[] fast = [.. Times.Select(t => Fall(t, 1e4))];

        Assert.True(TotalPolicy.RestsOnManyRows([slow, slow]));
        Assert.False(TotalPolicy.RestsOnManyRows([slow, fast]));
    }

    [Fact]
    public void Counts_of_molecules_are_exact_though_they_jump_at_random()
    {
        var random = new Random(1);
        double[] State(double time)
        {
            (int bound, int rare, int active) = (random.Next(300), random.Next(40) / 39, random.Next(50));
            return [1_000_000 - bound - rare, bound, rare, active, 80 - active];
        }

        Assert.Equal(["A + B + C", "D + E"], Texts(Find(Table(12, State))!));
    }

    [Fact]
    public void A_slow_leak_is_no_total() =>
        Assert.Equal(["A + B"], Texts(Find(WithAPair(t => [Wave(t, 3), (2 - Wave(t, 3)) * (1 - 1e-6 * t)]))!));

    [Fact]
    public void A_sum_that_moves_only_in_its_last_digit_is_put_down_to_chance()
    {
        StructureLaws laws = Find(
            Table(4, t => [Fall(t, 1), Rise(t, 1), 2 + 0.006 * Wave(t, 3), 3 - 0.006 * Wave(t, 3)])
        )!;

        Assert.Equal(["A + B"], Texts(laws));
        Assert.Contains(laws.Rejected, miss => miss is { Expression: "C + D", Rule: "chance" });
    }

    [Fact]
    public void A_large_network_with_no_total_gets_a_final_answer_without_a_count()
    {
        StructureLaws laws = Find(
            Table(8, t => [.. Enumerable.Range(1, 20).Select(i => Fall(t, Math.Sqrt(i + 0.3)))])
        )!;

        Assert.Empty(laws.Formulas);
        Assert.True(laws.IsInconclusive);
    }

    [Fact]
    public void Small_states_without_totals_and_signed_states_are_left_to_the_general_search()
    {
        Assert.Null(Find(Table(10, t => [Wave(t, 1), Wave(t, 2)])));
        Assert.Null(Find(Table(10, t => [Math.Sin(t), 0.5 - Math.Sin(t)])));
    }

    private static double Fall(double time, double rate) => Math.Exp(-rate * time);

    private static double Rise(double time, double rate) => 1 - Fall(time, rate);

    private static double Wave(double time, double frequency) => Math.Pow(Math.Sin(frequency * time), 2);

    /// <summary>The total is A + 2B + C + D, and B + D = C + E throughout.</summary>
    private static double[] SharedProducts(double t)
    {
        (double b, double c) = (Wave(t, 1) / 9, Wave(t, 2.3) / 9);
        double d = c + Rise(t, 1) / 3;
        return [1 - 2 * b - c - d, b, c, d, b + d - c];
    }

    /// <summary>The total A + B, beside further species.</summary>
    private static Measurements WithAPair(Func<double, double[]> others) =>
        Table(12, t => [Fall(t, 1), Rise(t, 1), .. others(t)]);

    private static Measurements Table(int digits, Func<double, double[]> state) => Table(digits, Times.Select(state));

    private static Measurements Table(int digits, IEnumerable<double[]> states)
    {
        double[][] rows =
        [
            .. states.Select(state => Array.ConvertAll(state, value => Rounding.ToDigits(value, digits))),
        ];
        return Measurements.From([.. Enumerable.Range(0, rows[0].Length).Select(Name)], [rows], 1);
    }

    private static string Name(int column) =>
        column < 26 ? $"{(char)('A' + column)}" : FormattableString.Invariant($"s{column}");

    private static StructureLaws? Find(Measurements data) => new ReactionNetwork().Find(new(data, 0, new()));

    private static string[] Texts(StructureLaws laws) => [.. laws.Formulas.Select(formula => formula.Expression)];
}
