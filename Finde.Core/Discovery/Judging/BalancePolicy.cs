using static Finde.Core.Text.Humanize;

namespace Finde.Core.Discovery.Judging;

/// <summary>
/// Decides which balances are listed. Every function of the state has some rate, so truth is not enough: a balance must say
/// that a quantity would be conserved but for the inputs and for what it loses.
/// </summary>
internal static class BalancePolicy
{
    /// <summary>Further ones are seldom more than other ways to write the equations of motion.</summary>
    public const int MaxListed = 4;

    /// <summary>A term earns its place if the misfit is this much larger without it. Integrated noise alone can gain a third.</summary>
    public const double MinNeed = 1.5;

    /// <summary>These need no data, and so spare most proposals the test.</summary>
    public static IReadOnlyList<(string Name, Func<BalanceForm, string?> Object)> FormRules { get; } =
    [("no-source", NoSource), ("not-a-loss", NotALoss), ("arbitrary", Arbitrary), ("length", Length)];

    /// <summary>Those after <see cref="FirstOfEvidence"/> ask whether it is true, and those before whether it is news.</summary>
    public static IReadOnlyList<(string Name, Func<BalanceCase, string?> Object)> Rules { get; } =
    [
        ("independence", Independence),
        ("equation-of-motion", EquationOfMotion),
        ("transfer", Transfer),
        ("drift", Drift),
        ("resolution", Resolution),
        ("idle-term", IdleTerm),
        ("ambiguity", Ambiguity),
        ("excitation", Excitation),
        ("one-curve", OneCurve),
    ];

    private static int FirstOfEvidence => Rules.TakeWhile(rule => rule.Name != "drift").Count();

    /// <returns>The first rule that it breaks, and why. Null if it breaks none.</returns>
    public static (string Rule, string Reason)? Objection(BalanceForm form) =>
        FormRules.FirstBroken(rule => rule(form));

    /// <inheritdoc cref="Objection(BalanceForm)"/>
    public static (string Rule, string Reason)? Objection(BalanceCase balance) =>
        Objection(balance.Form) ?? Rules.FirstBroken(rule => rule(balance));

    /// <summary>Whether a balance that this rule stops would be news, if only the data bore it out.</summary>
    public static bool AsksForEvidence(string rule) => Rules.Skip(FirstOfEvidence).Any(own => own.Name == rule);

    /// <summary>
    /// The drift that is put down to integrating between the rows. A rate with a kink, such as dry friction's, needs the
    /// least of it. Beyond the most, the rows are too far apart to tell one rate from another.
    /// </summary>
    public static double Tolerance(double quadratureError)
    {
        const double Least = 1e-3;
        const double Most = 0.015;

        // The estimate takes the motion to be smooth, and the kinks from a white input double the error.
        const double EstimateMargin = 2;
        return Math.Clamp(EstimateMargin * quadratureError, Least, Most);
    }

    /// <summary>A steady rate alone makes a clock.</summary>
    private static string? NoSource(BalanceForm form) =>
        form.HasInput || form.HasLoss ? null : "Its rate has neither an input nor a loss.";

    /// <summary>A term that feeds one part of the state from another belongs to an equation of motion.</summary>
    private static string? NotALoss(BalanceForm form) =>
        (form.HasLoss && (!form.LosesItsOwn || form.HasPosition)) || (form.HasFeed && !form.IsTotal)
            ? "Its rate has a term that is neither an input's doing nor a loss of the quantity itself."
            : null;

    /// <summary>
    /// In a linear system, any loss is the rate of some sum or quadratic. A real total that nothing feeds has whole weights.
    /// A real energy has several parts and a least value, and amounts that only react have none.
    /// </summary>
    private static string? Arbitrary(BalanceForm form)
    {
        bool isOddSum = form is { IsTotal: true, HasInput: false, HasFeed: false, HasWholeWeights: false };
        bool isOddEnergy = form is { IsModeOrSaddle: true, HasLoss: true } or { IsOfAmounts: true, HasInput: false };
        return (form.IsTotal ? isOddSum : isOddEnergy)
            ? "It is neither a total nor an energy, and any linear system has such a quantity."
            : null;
    }

    /// <summary>A long formula tells no more than the equations would, and may be the series of some other function.</summary>
    private static string? Length(BalanceForm form)
    {
        const int MaxRateTerms = 6;
        const int MaxTerms = 12;
        const int MaxNumbers = 6;
        bool isShort =
            form.IsTotal || form.Complexity is { Terms: <= MaxTerms, FreeNumbers: <= MaxNumbers, IsSeries: false };
        return isShort && form.RateTerms <= MaxRateTerms ? null : "It has no short formula.";
    }

    /// <summary>
    /// A function of balances and laws has a balance too. So has a quantity with a correction, which trades one loss for
    /// another: x² + v² + c·x·v loses x² as well as v².
    /// </summary>
    private static string? Independence(BalanceCase balance)
    {
        const double Least = 0.1;
        return balance.Independence < Least + 2 * balance.Noise || balance.SharesATerm
            ? "It repeats the laws and the balances before it."
            : null;
    }

    /// <summary>One column's rate is its equation of motion. That is a balance only for a store that an input fills.</summary>
    private static string? EquationOfMotion(BalanceCase balance)
    {
        bool isStore = balance is { Form: { IsTotal: true, HasInput: true }, IsSelfContained: true };
        bool isTrivial = balance.IsOneColumn ? !isStore : balance is { IsSeparable: true, Form.HasLoss: true };
        return isTrivial ? "It is only the equation of motion of a column, or a sum of such." : null;
    }

    /// <summary>What a part of a conserved total loses, the rest gains.</summary>
    private static string? Transfer(BalanceCase balance) =>
        balance is { Form: { IsTotal: true, HasLoss: true }, IsInsideALaw: true }
            ? "It is a part of a conserved total, so nothing is lost."
            : null;

    private static string? Drift(BalanceCase balance)
    {
        double limit = Tolerance(balance.QuadratureError) + Policy.MaxDrift(balance.Noise);
        return balance.Refuted <= limit
            ? null
            : $"It misses by {Percent(balance.Refuted)} of what its rate does, beyond the noise, and the limit is {Percent(limit)}.";
    }

    /// <summary>Each number brings a wrong formula closer, and most along series that nothing drives and that never come back.</summary>
    private static string? Resolution(BalanceCase balance)
    {
        const double Most = 0.1;
        const double GainPerNumber = 1.4;
        const double GainOnArcs = 3;
        bool isOnArcs = balance is { Recurs: false, Form.HasInput: false };
        double limit = Most / Math.Pow(isOnArcs ? GainOnArcs : GainPerNumber, balance.FreeNumbers);
        return balance.Bound <= limit
            ? null
            : $"The data leaves room for it to miss by {Percent(balance.Bound)} of what its rate does, and it may have {Percent(limit)}.";
    }

    /// <summary>The integral of an input that has nothing to do with the motion can still take up a little of the misfit.</summary>
    private static string? IdleTerm(BalanceCase balance) =>
        balance.Need >= MinNeed ? null : "A term of its rate explains too little to be told from chance.";

    /// <summary>A weak loss shows how much is lost, but not how: v², x² and |v|³ then fit alike.</summary>
    private static string? Ambiguity(BalanceCase balance)
    {
        const double MinMargin = 25;
        return balance.Margin < MinMargin || balance.IsOutdone ? "Another rate fits as well, or better." : null;
    }

    /// <summary>In a steady response to one frequency, or under feedback, the input is a sum of the state, and can stand for any.</summary>
    private static string? Excitation(BalanceCase balance)
    {
        const double Least = 0.02;
        const double NoiseDeviations = 3;
        return balance.Excitation < Least + NoiseDeviations * balance.Noise
            ? "Its input only follows the state. Record the start of the motion too, or vary the input more."
            : null;
    }

    private static string? OneCurve(BalanceCase balance) =>
        balance is { IsOnOneCurve: true, Form.HasInput: false }
            ? "All of the data lies on one curve, and it may be true of that curve alone."
            : null;
}
