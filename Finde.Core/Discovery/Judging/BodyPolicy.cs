using Finde.Core.Discovery.Structures.Bodies;
using static Finde.Core.Text.Humanize;

namespace Finde.Core.Discovery.Judging;

/// <summary>
/// Decides what is a law of many bodies. A quantity is one if it breaks none of the <see cref="Rules"/>. Drifts are shares
/// of how far its parts move: the bodies' own momenta, the kinetic and the potential energy, or the line between two markers.
/// </summary>
internal static class BodyPolicy
{
    /// <summary>Skin moves over bone, so markers on one limb stretch by up to this share of their distance.</summary>
    public const double MaxStretch = 0.02;

    /// <summary>The drift that is put down to a simulator, or to the digits of a file.</summary>
    private const double SimulatorError = 1e-4;

    /// <summary>A rise, a fall and a rise bring the motion back on itself.</summary>
    private const int SwingsOfAReturn = 3;

    public static IReadOnlyList<(string Name, Func<BodyCase, string?> Object)> Rules { get; } =
    [
        ("drift", Drift),
        ("trend", Trend),
        ("resolution", Resolution),
        ("recurrence", Recurrence),
        ("masses", Masses),
        ("short-arc", ShortArc),
        ("circular-orbit", CircularOrbit),
        ("flat-arc", FlatArc),
    ];

    /// <summary>The first rule that it breaks, or null if it is a law.</summary>
    public static (string Rule, string Reason)? Objection(BodyCase quantity) =>
        Rules.FirstBroken(rule => rule(quantity));

    public static bool IsLaw(BodyCase quantity) => Objection(quantity) is null;

    /// <summary>It is constant to within the noise, and does not merely stay close.</summary>
    public static bool IsConstant(BodyCase quantity) => quantity.Measured.Refuted <= SimulatorError;

    /// <summary>It is constant, and a fit with its numbers could not have come as close to some other function.</summary>
    public static bool IsExact(BodyCase quantity)
    {
        const double FitWithoutNumbers = 0.16;
        const double GainPerNumber = 4;

        // A distance's own length is one number, since it is the same in every series.
        int numbers = quantity.Numbers + (quantity.Link is null ? 0 : 1);
        return IsConstant(quantity)
            && !quantity.IsCurveFit
            && quantity.Measured.Bound <= FitWithoutNumbers / Math.Pow(GainPerNumber, numbers);
    }

    /// <summary>Whether one that a rule stops is steady enough to be listed as unproven.</summary>
    public static bool IsWorthAMention(BodyCase quantity) =>
        IsConstant(quantity)
        && Resolution(quantity) is null
        && !quantity.IsCurveFit
        && quantity.Swings >= quantity.Numbers;

    /// <summary>
    /// Whether a longer fit earns its further numbers. Where only noise is left, it must beat chance. Elsewhere any number
    /// takes up some of a simulator's error, so it must gain far more.
    /// </summary>
    /// <param name="gain">The shorter fit's misfit over the longer one's.</param>
    public static bool EarnsItsNumbers(Steadiness longer, double gain, double furtherNumbers, int rows)
    {
        const double ChiSquarePerNumber = 4;
        const double ChiSquareMargin = 12;
        const double LeastGain = 0.005;
        const double GainPerNumber = 2;
        const double DecisiveGain = 5;
        double chance = (ChiSquarePerNumber * furtherNumbers + ChiSquareMargin) / (2 * rows);
        return IsOnlyNoise(longer)
            ? gain > 1 + Math.Max(chance, LeastGain)
            : gain > Math.Min(Math.Pow(GainPerNumber, furtherNumbers), DecisiveGain);
    }

    /// <summary>A potential that already holds to a simulator's error gives way only to one that explains that error.</summary>
    public static bool MayReplace(Steadiness shorter, Steadiness longer, double gain, double furtherNumbers)
    {
        const double OfCoarseSteps = 1e-3;
        const double GainPerNumber = 100;
        return IsOnlyNoise(longer) || shorter.Scatter > OfCoarseSteps || gain > Math.Pow(GainPerNumber, furtherNumbers);
    }

    /// <summary>Whether the data cannot tell rounded numbers from the fitted ones.</summary>
    /// <param name="loss">The misfit with them over that without.</param>
    /// <param name="drift">With them.</param>
    public static bool MayRound(double loss, double drift, int numbers, int rows)
    {
        // Clean data errs by its simulator, which the last digits of a fit follow.
        const double OfCleanData = 1e-5;
        const double LossOnCleanData = 3;
        const double RoundingError = 1e-10;
        double chance = Math.Sqrt(1 + (2.0 * numbers + 4) / rows);
        return drift <= RoundingError || loss <= (drift <= OfCleanData ? LossOnCleanData : chance);
    }

    private static bool IsOnlyNoise(Steadiness measured) => measured.Refuted == 0;

    private static string? Drift(BodyCase quantity)
    {
        // The usual steps of molecular dynamics leave the energy wobbling by some tenths of a percent.
        const double OfEnergy = 0.01;
        const double OfSkin = 0.12;
        double limit =
            quantity.Law == BodyLaw.Energy ? OfEnergy
            : IsOnALimb(quantity) ? OfSkin
            : Policy.MaxDrift(quantity.Measured.Noise);
        return quantity.Measured.Refuted <= limit
            ? null
            : $"It drifts by {Percent(Math.Min(quantity.Measured.Refuted, 1))} beyond the noise, and the limit is {Percent(limit)}.";
    }

    /// <summary>A stiff triangle among markers that otherwise move freely. In a cold cluster, every pair is as stiff.</summary>
    private static bool IsOnALimb(BodyCase quantity)
    {
        const double MinContrast = 12;
        return quantity.Link is { IsBraced: true, Stretch: <= MaxStretch, Contrast: >= MinContrast };
    }

    /// <summary>An approximation's error wobbles. One that grows is a loss, however small.</summary>
    private static string? Trend(BodyCase quantity)
    {
        const double MaxShare = 0.6;
        Steadiness measured = quantity.Measured;
        return measured.Trend > Math.Max(SimulatorError, MaxShare * measured.Refuted)
            ? $"It creeps along the series, by {Percent(measured.Trend)}."
            : null;
    }

    /// <summary>Noise can hide anything, so the data must have been able to show a drift.</summary>
    private static string? Resolution(BodyCase quantity)
    {
        const double MaxHiddenDrift = 0.12;

        // Bonds vibrate too fast for the frames to follow, and that passes for noise.
        const double MaxScatterOfDistance = 0.15;
        Steadiness measured = quantity.Measured;
        bool isResolved =
            measured.Bound <= MaxHiddenDrift && (quantity.Link is null || measured.Scatter <= MaxScatterOfDistance);
        return isResolved || (quantity.IsImplied && double.IsFinite(measured.Scatter))
            ? null
            : $"Its parts move so little beyond their noise that a drift of {Percent(Math.Min(measured.Bound, 1))} could hide.";
    }

    /// <summary>Only a return to the same states tells an approximation's error from a slow change.</summary>
    private static string? Recurrence(BodyCase quantity) =>
        IsConstant(quantity) || quantity.Swings >= SwingsOfAReturn
            ? null
            : "It holds only roughly, on series that never come back on themselves.";

    /// <summary>
    /// Smooth paths have many nearly steady sums, each some times steadier than the next. True masses stand far clear of
    /// those, unless noise is all that is left.
    /// </summary>
    private static string? Masses(BodyCase quantity)
    {
        const double UnderNoise = 2;
        const double OnSmoothPaths = 100;
        return quantity.MassGap >= (IsOnlyNoise(quantity.Measured) ? UnderNoise : OnSmoothPaths)
            ? null
            : "Other masses keep it nearly as steady.";
    }

    /// <summary>Along a short arc, each fitted number brings any formula far closer to a constant. A rise and a fall settle one.</summary>
    private static string? ShortArc(BodyCase quantity)
    {
        const double WithOneNumber = 0.01;
        const double GainPerNumber = 30;
        const double SwingsPerNumber = 2;

        // A series of terms follows one run's noise, and is free wherever that run's pairs never went.
        const double MaxNoiseOfACurveFit = 1e-3;
        if (quantity is { IsCurveFit: true, IsFromFewStarts: true, Measured.Noise: > MaxNoiseOfACurveFit })
        {
            return "One noisy run cannot settle a potential that has no name.";
        }

        double unsettled = quantity.Numbers - quantity.Swings / SwingsPerNumber;
        return unsettled <= 0 || quantity.Measured.Bound <= WithOneNumber / Math.Pow(GainPerNumber, unsettled - 1)
            ? null
            : "The motion is too short to tell it from a curve fit.";
    }

    /// <summary>A planet keeps its distance as a rod does, but only from that one start.</summary>
    private static string? CircularOrbit(BodyCase quantity)
    {
        // An orbit whose speed varies more than this is no circle, even to the loosest limit on drift.
        const double OfRoundOrbit = 0.25;
        return quantity.Link is { IsBraced: false, SpeedVariation: not > OfRoundOrbit }
            ? "It turns at a steady rate, as the radius of a circular orbit does, which is no law."
            : null;
    }

    /// <summary>Some circle fits any path that barely bends.</summary>
    private static string? FlatArc(BodyCase quantity)
    {
        const double MaxFlatness = 0.1;
        return quantity.Link is { IsBraced: false, Flatness: not <= MaxFlatness }
            ? "The path bends too little to show a centre."
            : null;
    }
}
