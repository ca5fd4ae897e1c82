using Finde.Core.Discovery.Judging;

namespace Finde.Tests.Core.Discovery;

public class PolicyTests
{
    /// <summary>A short nonlinear law, on many noisy series that come round.</summary>
    private static readonly Case Sound = new(
        new Assessment(Refuted: 0, Trend: 0, Transient: 0, Bound: 0.005, Independence: 1, Varies: true),
        new Complexity(Terms: 2, FreeNumbers: 1, IsLinear: false),
        Noise: 0.01
    )
    {
        Recurs = true,
    };

    private static readonly Case Rough = Sound with { Measured = Sound.Measured with { Refuted = 2e-3 } };

    private static readonly Case OnArc = Sound with
    {
        Complexity = new(Terms: 3, FreeNumbers: 1, IsLinear: true),
        Curve = new(
            IsLogarithmic: true,
            IsRound: true,
            Level: 1,
            LinearLaws: 2,
            IsPlanar: false,
            IsArc: true,
            Turns: 0.5
        ),
    };

    /// <summary>For each rule, a case that breaks it and no other.</summary>
    private static readonly Dictionary<string, Case> Breaking = new()
    {
        ["independence"] = Sound with { Measured = Sound.Measured with { Independence = 0.03 } },
        ["drift"] = Sound with { Measured = Sound.Measured with { Refuted = 0.01 } },
        ["trend"] = Rough with { Measured = Rough.Measured with { Trend = 1.5e-3 } },
        ["transient"] = Rough with { Measured = Rough.Measured with { Transient = 1.5e-3 } },
        ["resolution"] = Sound with { Measured = Sound.Measured with { Bound = 0.2 } },
        ["recurrence"] = Rough with { Recurs = false },
        ["attractor"] = Rough with { Measured = Rough.Measured with { Varies = false }, Complexity = new(5, 4, false) },
        ["smoothness"] = Sound with { Measured = Sound.Measured with { Varies = false }, IsAmongNeighbours = true },
        ["hidden-loss"] = Sound with { FollowsALoss = true },
        ["beside-a-loss"] = Sound with { IsBesideALoss = true, Complexity = new(9, 8, false) },
        ["one-curve"] = OnArc with
        {
            Complexity = Sound.Complexity,
            Curve = OnArc.Curve with { IsLogarithmic = false },
        },
        ["one-mode"] = OnArc with { Curve = OnArc.Curve with { IsPlanar = true, Turns = 5 } },
        ["proportion"] = OnArc with { Curve = OnArc.Curve with { IsRound = false, Level = 0, LinearLaws = 1 } },
    };

    public static TheoryData<string> Rules => [.. Policy.Rules.Select(rule => rule.Name)];

    [Fact]
    public void The_cases_that_the_others_start_from_break_no_rule() =>
        Assert.All([Sound, Rough, OnArc], sound => Assert.Empty(Policy.Judge(sound).Objections));

    [Theory]
    [MemberData(nameof(Rules))]
    public void Each_rule_alone_stops_some_case(string rule) =>
        Assert.Equal([rule], Policy.Judge(Breaking[rule]).Objections.Select(objection => objection.Rule.Name));

    [Fact]
    public void A_formula_that_fits_its_training_rows_and_not_the_others_is_stopped()
    {
        Case overfitted = Sound with { Measured = Sound.Measured with { RefutedHeldOut = 0.02 } };

        Assert.Equal("drift", Assert.Single(Policy.Judge(overfitted).Objections).Rule.Name);
    }

    [Theory]
    [InlineData(1, 0.005, true)]
    [InlineData(3, 0.005, false)]
    [InlineData(3, 0.0002, true)]
    [InlineData(20, 0.0002, true)]
    public void Each_free_number_needs_closer_data_before_a_formula_is_exact(int numbers, double bound, bool isExact)
    {
        Case fitted = Sound with
        {
            Measured = Sound.Measured with { Bound = bound },
            Complexity = new(numbers + 1, numbers, false),
        };

        Assert.Equal((true, isExact), (Policy.Judge(fitted).IsAccepted, Policy.Judge(fitted).IsExact));
    }

    [Fact]
    public void An_approximation_is_never_exact() => Assert.False(Policy.Judge(Rough).IsExact);
}
