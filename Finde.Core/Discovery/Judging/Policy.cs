using Finde.Core.Discovery.Observed;

namespace Finde.Core.Discovery.Testing;

/// <summary>How well the data supports a quantity as a law.</summary>
internal enum Grade
{
    None,

    /// <summary>It keeps close to a conserved quantity: its error is small, and neither grows nor dies away.</summary>
    Approximate,

    /// <summary>It is constant to within the noise and a simulator's own error.</summary>
    Exact,
}

/// <summary>How much freedom a candidate had to fit the data.</summary>
/// <param name="Terms">Its terms, and the constants inside them.</param>
/// <param name="Distinct">How many different numbers it has, apart from 1.</param>
/// <param name="Columns">Those that it uses.</param>
internal sealed record Freedom(int Terms, int Distinct, bool IsLinear, IEnumerable<int> Columns)
{
    /// <summary>A network, or any fit as flexible.</summary>
    public static Freedom Unlimited(int dimension) =>
        new(100, 100, IsLinear: false, Enumerable.Range(0, dimension)) { IsLearned = true };

    public bool IsLearned { get; private init; }

    /// <summary>Whether it has so many functions of one column that they could be the series of any curve.</summary>
    public bool IsSeries { get; init; }
}

/// <summary>Turns an <see cref="Assessment"/> into a verdict. docs/discovery.md gives the reasoning.</summary>
internal sealed class Criteria(Observations data)
{
    /// <summary>The error that a careful simulator leaves in a conserved quantity.</summary>
    public const double SimulatorError = 3e-5;

    /// <summary>
    /// The most error in an approximation on clean data. Adiabatic invariants, which are no laws, seldom do better.
    /// </summary>
    public const double CleanApproximation = 1e-3;

    /// <summary>
    /// The same for a network. It learns a true invariant to between 2e-4 and 2e-3, and strays by 0.1 or more where
    /// there is none.
    /// </summary>
    private const double LearnedApproximation = 3e-3;

    /// <summary>
    /// Instruments distort as well as scatter: by up to several times their noise, and at most this much.
    /// </summary>
    public const double MaxDistortion = 6e-3;
    private const double DistortionPerNoise = 8;

    /// <summary>A law is claimed only if the data would have shown a drift of this size.</summary>
    private const double MaxHiddenDrift = 0.05;

    /// <summary>An error that is more than this share slow, or at the start, is a loss or a transient.</summary>
    private const double MaxOneSidedShare = 0.5;

    /// <summary>
    /// Each further number in a fit can gain about this factor in accuracy, so an exact formula must do that much
    /// better.
    /// </summary>
    private const double GainPerNumber = 4;
    private const int FreeNumbers = 2;
    private const double RoundingError = 2e-7;

    /// <summary>
    /// A nonlinear formula with more numbers than this is exact only if the data would have shown a very small error.
    /// </summary>
    private const int MaxNumbersUnderNoise = 4;
    private const double MaxHiddenInLongFormula = 3e-4;

    /// <summary>
    /// Along arcs, each further term of a nonlinear fit gains about this factor, and along one curve far more.
    /// </summary>
    private const double GainOnArcs = 3;
    private const double GainOnOneCurve = 30;

    /// <summary>A term whose coefficient is 1, or repeats another's, brings this share of a free one's gain.</summary>
    private const double FixedTermShare = 0.3;

    /// <summary>
    /// A gradient this close to the known ones may differ from them only by the errors of their coefficients.
    /// </summary>
    private const double MinNovelty = 0.02;

    public double ApproximationLimit =>
        Math.Clamp(DistortionPerNoise * data.NoiseShare, CleanApproximation, MaxDistortion);

    public Grade GradeOf(Assessment found, Freedom freedom)
    {
        if (!(found.Novelty >= MinNovelty + 2 * data.NoiseShare) || !(found.Bound <= Resolution(freedom)))
        {
            return Grade.None;
        }

        double tolerance = Math.Max(
            RoundingError,
            SimulatorError / Math.Pow(GainPerNumber, Math.Max(0, freedom.Distinct - FreeNumbers))
        );
        bool isShort = freedom.IsLinear || (freedom.Distinct <= MaxNumbersUnderNoise && !freedom.IsSeries);
        if (found.Refuted <= tolerance && (isShort || found.Bound <= MaxHiddenInLongFormula))
        {
            return Grade.Exact;
        }

        // Noise hides the error of a curve fit, so one that is not refuted is still only an approximation.
        bool isBounded =
            Math.Max(found.Trend, found.Transient) <= Math.Max(tolerance, MaxOneSidedShare * found.Refuted);
        bool isSmall = found.Refuted <= Math.Max(ApproximationLimit, freedom.IsLearned ? LearnedApproximation : 0);

        // A long formula can follow the sheet of an attractor, which conserves nothing.
        bool mayBeAnAttractor = !found.Varies && freedom.Distinct > FreeNumbers;
        return data.Motion.Recurs(freedom.Columns) && isBounded && isSmall && !mayBeAnAttractor
            ? Grade.Approximate
            : Grade.None;
    }

    /// <summary>
    /// The largest drift that the data may leave open. Series that never come back on themselves always have some
    /// function that is constant along them, and a fit comes the closer to it the more freedom it has.
    /// </summary>
    private double Resolution(Freedom freedom)
    {
        double free = freedom.Distinct + FixedTermShare * (freedom.Terms - 1 - freedom.Distinct);
        if (data.Motion.IsOneCurve)
        {
            return MaxHiddenDrift / Math.Pow(GainOnOneCurve, free + (freedom.IsLinear ? 0 : 1));
        }

        if (freedom.IsLinear)
        {
            return MaxHiddenDrift;
        }

        // A short formula is the likelier to be a law before any data is seen, so it needs less evidence.
        return data.Motion.Recurs(freedom.Columns)
            ? MaxHiddenDrift * Math.Clamp(2.0 / Math.Sqrt(1 + freedom.Distinct), 0.6, 1.6)
            : MaxHiddenDrift / Math.Pow(GainOnArcs, Math.Max(0, freedom.Terms - 2));
    }
}
