using Finde.Core.Discovery.Judging;

namespace Finde.Tests.Core.Discovery;

public class BalancePolicyTests
{
    private static readonly BalanceForm Energy = new(IsTotal: false, HasInput: true, HasLoss: true)
    {
        LosesItsOwn = true,
        RateTerms = 2,
        Complexity = new(Terms: 2, FreeNumbers: 1, IsLinear: false),
    };

    private static readonly BalanceForm Leak = Energy with { IsTotal = true, HasInput = false, HasWholeWeights = true };

    /// <summary>The energy of a driven, damped spring, on many noisy series.</summary>
    private static readonly BalanceCase Sound = new(Energy, Refuted: 0, Bound: 0.01, Noise: 0.01)
    {
        FreeNumbers = 2,
        Need = 100,
        Margin = 1000,
        Recurs = true,
    };

    /// <summary>For each rule, a case that breaks it and no other.</summary>
    private static readonly Dictionary<string, BalanceCase> Breaking = new()
    {
        ["no-source"] = Sound with { Form = Energy with { HasInput = false, HasLoss = false } },
        ["not-a-loss"] = Sound with { Form = Energy with { LosesItsOwn = false } },
        ["arbitrary"] = Sound with { Form = Leak with { HasWholeWeights = false } },
        ["length"] = Sound with { Form = Energy with { RateTerms = 9 } },
        ["independence"] = Sound with { Independence = 0.01 },
        ["equation-of-motion"] = Sound with { IsOneColumn = true },
        ["transfer"] = Sound with { Form = Leak, IsInsideALaw = true },
        ["drift"] = Sound with { Refuted = 0.02 },
        ["resolution"] = Sound with { Bound = 0.08 },
        ["idle-term"] = Sound with { Need = 1.1 },
        ["ambiguity"] = Sound with { Margin = 3 },
        ["excitation"] = Sound with { Excitation = 0.015 },
        ["one-curve"] = Sound with { Form = Energy with { HasInput = false }, IsOnOneCurve = true },
    };

    public static TheoryData<string> Rules =>
        [.. BalancePolicy.FormRules.Select(rule => rule.Name), .. BalancePolicy.Rules.Select(rule => rule.Name)];

    [Theory]
    [MemberData(nameof(Rules))]
    public void Each_rule_alone_stops_some_case(string rule) => Assert.Equal([rule], Broken(Breaking[rule]));

    [Fact]
    public void The_cases_that_the_others_start_from_break_no_rule() =>
        Assert.All([Sound, Sound with { Form = Leak }], sound => Assert.Null(BalancePolicy.Objection(sound)));

    [Fact]
    public void One_column_has_a_balance_only_as_a_store_that_an_input_fills()
    {
        BalanceCase decay = Sound with { Form = Leak, IsOneColumn = true, IsSelfContained = true };
        BalanceCase store = decay with { Form = Leak with { HasInput = true } };

        Assert.Equal(["equation-of-motion"], Broken(decay));
        Assert.Empty(Broken(store));
    }

    private static IEnumerable<string> Broken(BalanceCase balance) =>
        [
            .. BalancePolicy.FormRules.Where(rule => rule.Object(balance.Form) is not null).Select(rule => rule.Name),
            .. BalancePolicy.Rules.Where(rule => rule.Object(balance) is not null).Select(rule => rule.Name),
        ];
}
