using System.Text.Json;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using Finde.Core.Sources;
using Finde.Tests.Support;
using static Finde.Tests.Support.Discoveries;

namespace Finde.Tests.Core.Discovery;

public class FieldTests
{
    private static readonly FieldCase Sound = new(Terms: 2, Refuted: 1e-3, Trend: 0, Bound: 1e-3) { Modes = 10 };

    /// <summary>For each rule, a case that it is the first to stop.</summary>
    private static readonly Dictionary<string, FieldCase> Breaking = new()
    {
        ["trend"] = Sound with { Trend = 1e-3 },
        ["drift"] = Sound with { Refuted = 0.05 },
        ["resolution"] = Sound with { Bound = 0.5 },
        ["one-shape"] = Sound with { KeepsShape = true },
        ["symmetry"] = Sound with { Vanishes = true },
        ["few-modes"] = Sound with { Modes = 1 },
        ["precision"] = Sound with { FinestEnergy = 1e-9 },
        ["beside-a-loss"] = Sound with { IsBesideALoss = true, IsFromFewRuns = true },
        ["extrapolation"] = Sound with { Extrapolation = 100 },
        ["accident"] = Sound with { Accidents = 1 },
    };

    public static TheoryData<string> Rules => [.. FieldPolicy.RuleNames];

    /// <summary>Two solitons of u_t + 6 u u_x + u_xxx = 0, as the taller overtakes the other.</summary>
    private static Measurements Solitons =>
        Field(128, -25, 25, isPeriodic: true, (x, row) => TwoSolitons(x, 0.08 * row - 5));

    [Theory]
    [MemberData(nameof(Rules))]
    public void Each_rule_stops_some_case(string rule) =>
        Assert.Equal((null, rule), (FieldPolicy.Judge(Sound), FieldPolicy.Judge(Breaking[rule])?.Rule));

    [Fact]
    public void One_run_of_two_solitons_gives_the_laws_of_KdV()
    {
        Verdict verdict = Ask(Solitons);

        Assert.Equal(
            ["∫ u dx", "∫ u^2 dx", "∫ u^3 - 0.5*u_x^2 dx"],
            verdict.Formulas.Take(3).Select(law => law.Expression)
        );
        Assert.Equal(("u^3 - 0.5*u_x^2", true), (verdict.Formulas[2].Density, verdict.Formulas[2].Exact));
    }

    [Fact]
    public void A_lone_soliton_proves_nothing()
    {
        Verdict verdict = Ask(
            Field(128, -25, 25, isPeriodic: true, (x, row) => 0.5 / Math.Pow(Math.Cosh((x - 0.05 * row) / 2), 2))
        );

        Assert.Null(verdict.Count);
        Assert.Contains("keeps its shape", verdict.Reason);
    }

    [Theory]
    [InlineData(true, 0, 0, 1)]
    [InlineData(true, 0.01, 0, 1)]
    [InlineData(false, 0, 0, 1)]
    [InlineData(true, 0, 0.05, 0)]
    [InlineData(true, 0.01, 0.05, 0)]
    public void Heat_is_the_only_law_of_diffusion_and_a_leak_leaves_none(
        bool isPeriodic,
        double noise,
        double leak,
        int count
    )
    {
        double Heat(double x, int row)
        {
            double t = 0.01 * row;
            double Mode(int k) => Math.Exp(-k * k * t / 4) * Math.Cos(k * x + (isPeriodic ? k * k : 0)) / k;
            return Math.Exp(-leak * t) * (1 + Enumerable.Range(1, 5).Sum(Mode));
        }

        Measurements clean = isPeriodic
            ? Field(48, 0, Math.Tau, true, Heat)
            : Field(49, 0, Math.PI * 49 / 48, false, Heat);
        Verdict verdict = Ask(
            clean.WithNoise(noise).OnGrid(clean.Grid!, [.. Enumerable.Range(0, clean.Columns.Count)])
        );

        Assert.Equal(Enumerable.Repeat("∫ u dx", count), verdict.Formulas.Select(law => law.Expression));
        Assert.Equal(!isPeriodic, verdict.Reason.Contains("ends of the grid", StringComparison.Ordinal));
    }

    [Fact]
    public void A_row_of_sensors_that_is_not_read_as_a_field_gets_no_stencil()
    {
        double Wave(double x, int row) =>
            Enumerable.Range(1, 4).Sum(k => Math.Sin(k * x + 0.11 * Math.Sqrt(k + 1) * row) / (k * k));
        Measurements sensors = Field(9, 0, 2, isPeriodic: false, Wave, rows: 600).WithNoise(0.01);

        Assert.Null(sensors.Grid);
        Assert.Empty(Ask(sensors).Formulas);
    }

    [Fact]
    public void A_density_is_checked_and_its_constant_fitted()
    {
        IReadOnlyList<Check> checks = Solitons.Discover(new() { Checks = ["u^3 + a*u_x^2", "∫ u^4 dx"] }).Checks;

        Assert.Equal(
            [("∫ u^3 - 0.5*u_x^2 dx", true), ("∫ u^4 dx", false)],
            checks.Select(check => (check.Expression, check.Passed))
        );
    }

    [Fact]
    public void A_found_integral_is_a_constant_formula_for_a_model_and_survives_being_stored()
    {
        Measurements data = Solitons;
        var reader = new KnownInvariants(new FileSource("", data.Columns.Count, data.Grid), data.Columns);
        Expression energy = Assert.Single(reader.Read(Pipeline.KnownFormulas(data, seed: 0, default)[2])).Formula;

        Expression stored = JsonSerializer.Deserialize<Expression>(JsonSerializer.Serialize(energy))!;

        Series run = data.Trajectories.Series[0];
        Assert.Equal(1, stored.Value(run[run.Steps / 2]) / energy.Value(run[0]), tolerance: 2e-3);
    }

    /// <summary>Hirota's 2 (log f)″, for f = 1 + e₁ + e₂ + A e₁ e₂.</summary>
    private static double TwoSolitons(double x, double t)
    {
        const double Slow = 0.9;
        const double Fast = 1.3;
        double first = Math.Exp(Slow * (x - Slow * Slow * t) + 1.7);
        double second = Math.Exp(Fast * (x - Fast * Fast * t) + 1.7);
        double both = Math.Pow((Fast - Slow) / (Fast + Slow), 2) * first * second;
        double Derivative(int order) =>
            Math.Pow(Slow, order) * first + Math.Pow(Fast, order) * second + Math.Pow(Slow + Fast, order) * both;
        double f = 1 + Derivative(0);
        return 2 * (Derivative(2) / f - Math.Pow(Derivative(1) / f, 2));
    }

    private static Measurements Field(
        int points,
        double from,
        double to,
        bool isPeriodic,
        Func<double, int, double> value,
        int rows = 130
    )
    {
        int[] all = [.. Enumerable.Range(0, points)];
        double spacing = (to - from) / points;
        double[][] states =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(row => Array.ConvertAll(all, point => value(from + spacing * point, row))),
        ];
        Measurements data = Measurements.From([.. all.Select(point => $"u{point + 1}")], [states], dt: 0.1);
        return data.OnGrid(new(["u"], [new(points, spacing, isPeriodic)]), all);
    }
}
