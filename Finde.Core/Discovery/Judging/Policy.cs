using Finde.Core.Discovery.Preparation;
using static Finde.Core.Text.Humanize;

namespace Finde.Core.Discovery.Judging;

/// <summary>
/// Decides what is a law. A quantity is one if it breaks none of the <see cref="Rules"/>. Drifts are shares of how far
/// it would move if it were not conserved.
/// </summary>
internal static class Policy
{
    private const string MoreStarts = "Record several series from different starts.";
    private const string LessNoise = "Record more rows, or measure more precisely.";
    private const string Longer = "Record longer series, in which the motion comes round several times.";
    private const string NoLoss = "If the system should conserve it, look for friction, a leak or a solver's error.";
    private const string WholeState = "If a law like it should hold, a column of the state or a term may be missing.";

    /// <summary>More turns than a rise and a fall make an oscillation.</summary>
    private const double MinOscillation = 1.25;

    /// <summary>A formula with no more free numbers than this has too few to follow an arbitrary surface.</summary>
    private const int FewNumbers = 2;

    /// <summary>Each further number in a fit can gain about this factor in accuracy.</summary>
    private const double GainPerNumber = 4;

    /// <summary>A curve fit seldom comes this close, so data that bounds the drift by it rules one out.</summary>
    public const double BeyondCurveFits = 3e-4;

    /// <summary>The gradient of a rough fit, or of a network, is right only to several percent.</summary>
    private const double ClearlyIndependent = 0.3;

    public static IReadOnlyList<Rule> Rules { get; } =
    [
        new("independence", Independence, MoreStarts),
        new("trend", Trend, NoLoss),
        new("drift", Drift, WholeState),
        new("transient", Transient, "If the start is no part of the motion, leave its rows out."),
        new("resolution", Resolution, LessNoise),
        new("recurrence", Recurrence, Longer),
        new("attractor", Attractor, "Start some series far from where the others settle."),
        new("smoothness", Smoothness, "If the columns are the points of a field, give --grid."),
        new("hidden-loss", HiddenLoss, LessNoise),
        new("beside-a-loss", BesideALoss, Longer),
        new("one-curve", OneCurve, MoreStarts),
        new("one-mode", OneMode, MoreStarts),
        new("proportion", Proportion, MoreStarts),
    ];

    public static Ruling Judge(Case quantity)
    {
        IEnumerable<Objection> objections =
            from rule in Rules
            let reason = rule.Object(quantity)
            where reason is not null
            select new Objection(rule, reason);
        return new([.. objections], IsConstant(quantity), IsExact(quantity));
    }

    /// <summary>
    /// The most drift in an approximation. Adiabatic invariants, which are no laws, seldom do better than the least of
    /// these. Instruments distort as well as scatter, by up to several times their noise.
    /// </summary>
    public static double MaxDrift(double noise)
    {
        const double OnCleanData = 1e-3;
        const double DistortionPerNoise = 8;
        const double MaxDistortion = 6e-3;
        return Math.Clamp(DistortionPerNoise * noise, OnCleanData, MaxDistortion);
    }

    /// <summary>Whether its formula is shown. A longer approximation explains nothing, and counts without one.</summary>
    public static bool IsReadable(Case quantity)
    {
        const int MaxTerms = 6;
        const int MaxNumbers = 3;
        return IsConstant(quantity) || quantity.Complexity is { Terms: <= MaxTerms, FreeNumbers: <= MaxNumbers };
    }

    /// <summary>Whether a quantity stands clear enough of the laws to be told from a mere approximation of one.</summary>
    public static bool IsNew(double independence, double noise) => independence >= ClearlyIndependent + 2 * noise;

    /// <summary>Whether one that only a rule of one curve stops is short enough to be listed as unproven.</summary>
    public static bool IsWorthAMention(Case quantity) =>
        quantity is { Curve.Turns: >= MinOscillation, Complexity: { FreeNumbers: <= 1, IsSeries: false } }
        && IsConstant(quantity)
        && Proportion(quantity) is null;

    /// <summary>
    /// The test does not refute it, beyond a simulator's own error. Noise hides the error of a long fit, so that must
    /// also be pinned down. Any other quantity is an approximation, which more of the rules apply to.
    /// </summary>
    private static bool IsConstant(Case quantity)
    {
        const int MaxNumbersUnderNoise = 4;
        (Assessment measured, Complexity complexity, _) = quantity;
        bool isShort = complexity.IsLinear || complexity is { FreeNumbers: <= MaxNumbersUnderNoise, IsSeries: false };
        return Refuted(measured) <= Tolerance(complexity) && (isShort || measured.Bound <= BeyondCurveFits);
    }

    /// <summary>A fit with its numbers could not have come as close to some other function as the data shows it to be.</summary>
    private static bool IsExact(Case quantity)
    {
        const double FitWithOneNumber = 0.04;
        const double FitOfLinearSum = 0.015;
        (Assessment measured, Complexity complexity, _) = quantity;
        double curveFit = Math.Max(
            BeyondCurveFits,
            FitWithOneNumber / Math.Pow(GainPerNumber, complexity.FreeNumbers - 1)
        );
        bool isPlainSum = complexity.IsLinear && (complexity.FreeNumbers == 0 || measured.Bound <= FitOfLinearSum);
        return IsConstant(quantity)
            && !quantity.IsAFitInParameters
            && (isPlainSum || (!complexity.IsLinear && measured.Bound <= curveFit));
    }

    /// <summary>A few held-out series stray further by chance than all series do together, by up to this factor.</summary>
    private static double Refuted(Assessment measured)
    {
        const double HeldOutAllowance = 2;
        return Math.Max(measured.Refuted, measured.RefutedHeldOut / HeldOutAllowance);
    }

    /// <summary>The drift that is put down to a simulator. A formula with more numbers must do better, down to rounding.</summary>
    private static double Tolerance(Complexity complexity)
    {
        const double RoundingError = 2e-7;
        double gain = Math.Pow(GainPerNumber, Math.Max(0, complexity.FreeNumbers - FewNumbers));
        return Math.Max(RoundingError, Observations.SimulatorError / gain);
    }

    /// <summary>
    /// A function of laws is no new law. Fitted weights leave errors in the laws' gradients, which grow with the noise.
    /// </summary>
    private static string? Independence(Case quantity)
    {
        const double OfFormula = 0.02;
        double least = Math.Max(OfFormula + 2 * quantity.Noise, quantity.Complexity.IsLearned ? ClearlyIndependent : 0);
        return quantity.IsGiven || quantity.Measured.Independence >= least
            ? null
            : "It is a function of the laws before it.";
    }

    /// <summary>A network learns a true invariant to between 2e-4 and 2e-3, and strays by 0.1 where there is none.</summary>
    private static string? Drift(Case quantity)
    {
        const double OfNetwork = 3e-3;
        double limit = Math.Max(MaxDrift(quantity.Noise), quantity.Complexity.IsLearned ? OfNetwork : 0);
        double drift = Refuted(quantity.Measured);
        return drift <= limit
            ? null
            : $"It drifts by {Percent(drift)} beyond the noise, and the limit is {Percent(limit)}.";
    }

    /// <summary>An approximation's error wobbles. One that grows is a loss, however small.</summary>
    private static string? Trend(Case quantity) =>
        IsOneSided(quantity, quantity.Measured.Trend)
            ? $"It creeps along the series, by {Percent(quantity.Measured.Trend)}."
            : null;

    /// <summary>What holds only after a transient is where the motion settles, and no law.</summary>
    private static string? Transient(Case quantity) =>
        IsOneSided(quantity, quantity.Measured.Transient)
            ? $"It changes at the start of the series, by {Percent(quantity.Measured.Transient)}."
            : null;

    private static bool IsOneSided(Case quantity, double part)
    {
        const double MaxShare = 0.5;
        return part > Math.Max(Tolerance(quantity.Complexity), MaxShare * quantity.Measured.Refuted);
    }

    /// <summary>Noise can hide anything, so the data must have been able to show a drift.</summary>
    private static string? Resolution(Case quantity)
    {
        double limit = MaxHiddenDrift(quantity);
        return quantity.Measured.Bound <= limit
            ? null
            : $"The data leaves room for a drift of {Percent(quantity.Measured.Bound)}, and this formula may have {Percent(limit)}.";
    }

    /// <summary>
    /// Along series that never come back, some function is always constant. Each further term brings a fit closer to it,
    /// and far closer on one curve. A term whose weight is 1, or repeats another's, gains less than a free one.
    /// </summary>
    private static double MaxHiddenDrift(Case quantity)
    {
        const double Usual = 0.05;
        const double OfSum = 0.06;
        const double OnArcs = 0.055;
        const double OfShortest = 0.11;
        const double OfLongest = 0.035;
        const double Most = 0.09;
        const double GainOnArcs = 3;
        const double GainOnOneCurve = 30;
        const double FixedTermShare = 0.3;
        (int terms, int numbers, bool isLinear) = quantity.Complexity;
        if (quantity.IsGiven)
        {
            return Usual / (quantity.IsOnOneCurve ? Math.Pow(GainOnArcs, Math.Max(0, numbers - 1)) : 1);
        }

        if (quantity.IsOnOneCurve)
        {
            double free = numbers + FixedTermShare * (terms - 1 - numbers) + (isLinear ? 0 : 1);
            return Usual / Math.Pow(GainOnOneCurve, free);
        }

        if (isLinear || !quantity.Recurs)
        {
            return isLinear ? OfSum : OnArcs / Math.Pow(GainOnArcs, Math.Max(0, terms - 2));
        }

        // A short formula is the likelier to be a law before any data is seen, so it needs less evidence.
        return Math.Clamp(OfShortest / Math.Sqrt(1 + numbers), OfLongest, Most);
    }

    /// <summary>Only a return to the same states tells an approximation's error from a slow change.</summary>
    private static string? Recurrence(Case quantity) =>
        IsConstant(quantity) || quantity.Recurs || quantity.IsGiven
            ? null
            : "It holds only roughly, on series that never come back on themselves.";

    /// <summary>A flexible fit follows the sheet that the motion settles on as easily as a law. A law differs between starts.</summary>
    /// <remarks>From one or two starts, noise also makes a limit cycle look like a level set, unless little can hide in it.</remarks>
    private static string? Attractor(Case quantity)
    {
        const double MaxHiddenFromOneStart = 0.015;
        bool isFlexible =
            quantity.Complexity.FreeNumbers > FewNumbers && (!IsConstant(quantity) || quantity.Complexity.IsLearned);
        bool isBlurred =
            quantity is { IsFromFewStarts: true, Measured.Bound: > MaxHiddenFromOneStart }
            && quantity.Complexity is not { IsLinear: true, FreeNumbers: 0 };
        return quantity switch
        {
            { IsGiven: true } => null,
            { Measured.Varies: false } when isFlexible || isBlurred =>
                "It has the same value in every series, so it may be the shape of an attractor.",
            { Measured.IsSetByParameters: true } when isFlexible =>
                "The parameters decide its value, so it may be the shape of an attractor.",
            _ => null,
        };
    }

    /// <summary>In a row of neighbouring sensors each is nearly a sum of the others, whatever the system conserves.</summary>
    private static string? Smoothness(Case quantity)
    {
        bool isPlain = quantity is { Noise: <= Observations.SimulatorError, Complexity: { IsLinear: true, Terms: 2 } };
        return quantity is { IsAmongNeighbours: true, IsGiven: false, Measured.Varies: false } && !isPlain
            ? "Its columns are neighbours that move alike, so it may only say that they lie on a smooth curve."
            : null;
    }

    /// <summary>A function of a decaying quantity can be flat just where the series lie.</summary>
    private static string? HiddenLoss(Case quantity) =>
        quantity is { FollowsALoss: true, Complexity.IsLinear: false, Noise: > Observations.SimulatorError }
            ? "It is a function of a simpler quantity, which decays."
            : null;

    /// <summary>Some ratios of decaying quantities barely change, such as the shape of a shrinking orbit.</summary>
    private static string? BesideALoss(Case quantity) =>
        quantity.IsBesideALoss && (quantity.Complexity.IsLearned || !IsReadable(quantity))
            ? "It is a long fit beside a quantity that decays, and may be a ratio of such."
            : null;

    /// <summary>
    /// A curve has as many equations as the state has elements, less one, and nearly all are true of that curve alone. An
    /// ellipse may be a limit cycle, and a longer formula may have the orbit's own energy among its numbers.
    /// </summary>
    private static string? OneCurve(Case quantity)
    {
        bool isSimplest =
            quantity.Complexity.IsLinear
            || quantity.Curve is { IsLogarithmic: true } and ({ IsArc: true } or { IsPlanar: true });
        return quantity.Curve is null || (isSimplest && IsConstant(quantity))
            ? null
            : "All of the data lies on one curve, and it may be true of that curve alone.";
    }

    /// <summary>In an oscillation at one frequency, such as a circular orbit, any three columns have a constant sum.</summary>
    private static string? OneMode(Case quantity)
    {
        const int TermsOfOneMode = 3;
        if (quantity.Curve is not { LinearLaws: > 1 } curve)
        {
            return null;
        }

        bool isOscillation = curve is { IsPlanar: true, Turns: >= MinOscillation };
        bool isOddAndShort = quantity.Complexity is { IsLinear: true, Terms: <= TermsOfOneMode } && !curve.IsRound;
        return isOscillation || isOddAndShort
            ? "The columns move as one mode, in which any three have a constant sum."
            : null;
    }

    /// <summary>Columns that move alike keep the ratio that they began with: a sum of zero, with an odd weight.</summary>
    private static string? Proportion(Case quantity)
    {
        const double Zero = 1e-3;
        return quantity.Curve is { IsRound: false } curve && curve.Level <= Zero + quantity.Noise
            ? "Its columns only keep the proportion that they began with."
            : null;
    }
}
