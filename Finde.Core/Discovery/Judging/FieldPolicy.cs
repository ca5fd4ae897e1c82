using static Finde.Core.Text.Humanize;

namespace Finde.Core.Discovery.Judging;

/// <summary>Decides which integrals over a field are laws: those that break none of the rules.</summary>
internal static class FieldPolicy
{
    /// <summary>A spectral simulator keeps a law to this, and rounding to single precision does no worse.</summary>
    private const double PreciseSimulator = 1e-4;

    /// <summary>Each further term in a fit can gain about this factor in accuracy.</summary>
    private const double GainPerTerm = 3;

    /// <summary>A user's own formula was not picked for its fit, so only these rules apply to it.</summary>
    private static readonly (string Name, Func<FieldCase, string?> Object)[] OfSteadiness =
    [
        ("trend", Trend),
        ("drift", Drift),
        ("resolution", Resolution),
    ];

    /// <summary>An integral that breaks only these is steady, and is listed as unproven.</summary>
    private static readonly (string Name, Func<FieldCase, string?> Object)[] OfProof =
    [
        ("one-shape", OneShape),
        ("symmetry", Symmetry),
        ("few-modes", FewModes),
        ("precision", Precision),
        ("beside-a-loss", BesideALoss),
        ("extrapolation", Extrapolation),
        ("accident", Accident),
    ];

    public static IEnumerable<string> RuleNames => OfSteadiness.Concat(OfProof).Select(rule => rule.Name);

    /// <returns>The first rule that it breaks, and why. Null for a law.</returns>
    public static (string Rule, string Reason)? Judge(FieldCase integral) =>
        OfSteadiness.Concat(integral.IsGiven ? [] : OfProof).FirstBroken(rule => rule(integral));

    public static bool IsSteady(FieldCase integral) => OfSteadiness.All(rule => rule.Object(integral) is null);

    /// <summary>Whether it is steady only because it has several weights to fit.</summary>
    public static bool IsALongFit(FieldCase integral) =>
        integral.Terms > 1 && (BesideALoss(integral) ?? Extrapolation(integral) ?? Accident(integral)) is not null;

    /// <summary>A fit with as many terms could not have come as close to some other density as the data shows it to be.</summary>
    public static bool IsExact(FieldCase integral)
    {
        const double OfTwoTerms = 0.04;
        double curveFit = OfTwoTerms / Math.Pow(GainPerTerm, integral.Terms - 2);
        return integral.Terms == 1 || (!integral.HasRival && integral.Bound <= curveFit);
    }

    /// <summary>
    /// A simulator of second order keeps an energy to about this. It keeps a sum round a ring to rounding, and the higher
    /// laws of an integrable equation have so many near misses that only a precise one shows them.
    /// </summary>
    private static double MaxDrift(FieldCase integral)
    {
        const double CoarseSimulator = 0.01;
        return integral switch
        {
            { IsGiven: true } => CoarseSimulator,
            { IsLinear: true, IsPeriodic: true } or { IsOfHighOrder: true } => PreciseSimulator,
            _ => CoarseSimulator / Math.Pow(GainPerTerm, Math.Max(0, integral.Terms - 2)),
        };
    }

    /// <summary>A simulator's error wobbles. A change that grows is a loss, however small.</summary>
    private static string? Trend(FieldCase integral)
    {
        const double MaxShare = 0.8;
        const double MaxCreep = 3e-4;
        return integral.Trend > Math.Max(MaxCreep, MaxShare * integral.Refuted)
            ? $"It creeps along the series, by {Percent(integral.Trend)}."
            : null;
    }

    private static string? Drift(FieldCase integral) =>
        integral.Refuted <= MaxDrift(integral)
            ? null
            : $"It drifts by {Percent(integral.Refuted)} beyond the noise, and the limit is {Percent(MaxDrift(integral))}.";

    /// <summary>Noise can hide anything, so the data must have been able to show a drift.</summary>
    private static string? Resolution(FieldCase integral)
    {
        const double MaxHidden = 0.08;
        return integral.Bound <= MaxHidden ? null : $"The data leaves room for a drift of {Percent(integral.Bound)}.";
    }

    /// <summary>Every integral of a lone soliton or a travelling wave is constant.</summary>
    private static string? OneShape(FieldCase integral) =>
        integral.KeepsShape ? "The field keeps its shape, so nearly every integral is steady." : null;

    /// <summary>
    /// The momentum of an even field is zero whatever the equation, and so is u_x^2 - u_y^2 of a round one. Under noise,
    /// a small mean that dies away looks like one that is kept at zero.
    /// </summary>
    private static string? Symmetry(FieldCase integral) =>
        integral is { Vanishes: true } and ({ Terms: > 1 } or { VanishesBySymmetry: true } or { IsNoisy: true })
            ? "It is zero throughout, which a symmetry of the start can explain."
            : null;

    /// <summary>In one or two sine waves, u^2 and u_x^2 are in proportion, so the data cannot say which a law has.</summary>
    private static string? FewModes(FieldCase integral)
    {
        const int MinModes = 3;
        return integral is { Terms: > 1, IsLinear: false, Modes: < MinModes }
            ? "The field has too few wavelengths in it to tell the terms apart."
            : null;
    }

    /// <summary>Where one energy shows the simulator to be precise, a rough sum is an approximation, and no law.</summary>
    private static string? Precision(FieldCase integral)
    {
        const double MaxRatio = 300;
        return integral.Terms > 1 && integral.Refuted > Math.Max(PreciseSimulator, MaxRatio * integral.FinestEnergy)
            ? $"It drifts by {Percent(integral.Refuted)}, where another law is kept far better."
            : null;
    }

    /// <summary>Under weak friction the laws all decay alike, so in one run the loss of one can be set against another's.</summary>
    private static string? BesideALoss(FieldCase integral)
    {
        const double BeyondDoubt = 1e-6;
        return
            integral is { IsBesideALoss: true, IsFromFewRuns: true, IsLinear: false, Terms: > 1, Bound: > BeyondDoubt }
            ? "Another integral decays steadily, and this may only set one loss against another."
            : null;
    }

    /// <summary>A law's weights are the same in any part of a run.</summary>
    private static string? Extrapolation(FieldCase integral)
    {
        const double OnCleanData = 5;
        const double UnderNoise = 2;
        return integral.Extrapolation <= (integral.IsNoisy ? UnderNoise : OnCleanData)
            ? null
            : "With weights from half of the run, it does not hold on the other half.";
    }

    /// <summary>
    /// In one smooth run the integrals have few ways to move, and a few terms can cancel those. Noise hides the finer ways,
    /// which a long sum would have to be tested on.
    /// </summary>
    private static string? Accident(FieldCase integral)
    {
        const double MaxAccidents = 0.01;
        const double MaxAccidentsOfAFit = 1e-4;
        const int MaxTermsUnderNoise = 3;

        // The estimate takes the ways to be independent, which in one decay they are not.
        double limit = integral is { IsFromFewRuns: true, Terms: > 1 } ? MaxAccidentsOfAFit : MaxAccidents;
        return
            integral.Accidents > limit
            || integral is { IsNoisy: true, IsFromFewRuns: true, Terms: > MaxTermsUnderNoise }
            ? "The field changes in so few ways that some sum of as many terms is steady by accident."
            : null;
    }
}
