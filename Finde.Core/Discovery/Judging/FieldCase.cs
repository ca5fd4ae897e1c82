namespace Finde.Core.Discovery.Judging;

/// <summary>
/// All that the <see cref="FieldPolicy"/> knows of one integral. Drifts are shares of how far the integral of a typical
/// term moves in the same data.
/// </summary>
/// <param name="Refuted">The drift that the noise cannot account for.</param>
/// <param name="Trend">The part of that which is a straight line in time.</param>
/// <param name="Bound">The most drift that the noise could hide.</param>
internal sealed record FieldCase(int Terms, double Refuted, double Trend, double Bound)
{
    /// <summary>How many sums of as many terms would be expected to come as close by accident.</summary>
    public double Accidents { get; init; }

    /// <summary>How many times as far it drifts with weights from half of each series.</summary>
    public double Extrapolation { get; init; } = 1;

    /// <summary>Whether some single term only creeps, as a law does under weak friction.</summary>
    public bool IsBesideALoss { get; init; }

    public bool IsFromFewRuns { get; init; }

    public bool IsLinear { get; init; }

    /// <summary>Whether a term has more than two derivatives.</summary>
    public bool IsOfHighOrder { get; init; }

    /// <summary>Whether it is zero on every row.</summary>
    public bool Vanishes { get; init; }

    /// <summary>Whether every other term that a mirror or a change of sign would turn is zero too.</summary>
    public bool VanishesBySymmetry { get; init; }

    /// <summary>Whether noise leaves room for another term in place of one of its own.</summary>
    public bool HasRival { get; init; }

    /// <summary>Whether a user gave it.</summary>
    public bool IsGiven { get; init; }

    /// <summary>The least drift of any other law with two derivatives, which shows how good the simulator is.</summary>
    public double FinestEnergy { get; init; } = double.PositiveInfinity;

    public bool IsPeriodic { get; init; }

    public bool IsNoisy { get; init; }

    /// <summary>Whether the field only travels, or turns in phase.</summary>
    public bool KeepsShape { get; init; }

    /// <summary>How many wavenumbers take part in the motion.</summary>
    public int Modes { get; init; }
}
