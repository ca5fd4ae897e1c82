using Finde.Core.Discovery.Preparation;

namespace Finde.Core.Discovery.Judging;

/// <summary>All that the <see cref="Policy"/> knows of one quantity.</summary>
/// <param name="Noise"><inheritdoc cref="Observations.NoiseShare"/></param>
internal sealed record Case(Assessment Measured, Complexity Complexity, double Noise)
{
    /// <summary>Whether the series come back on themselves, in the columns that it uses.</summary>
    public bool Recurs { get; init; }

    /// <inheritdoc cref="Motion.IsOneCurve"/>
    public bool IsOnOneCurve { get; init; }

    /// <inheritdoc cref="Motion.HasFewStarts"/>
    public bool IsFromFewStarts { get; init; }

    /// <inheritdoc cref="Motion.IsRowOfNeighbours"/>
    public bool IsAmongNeighbours { get; init; }

    /// <summary>Whether a user gave it, so that it was not picked from many for its fit.</summary>
    public bool IsGiven { get; init; }

    /// <summary>Whether another function of its parameters might fit as well.</summary>
    public bool IsAFitInParameters { get; init; }

    /// <summary>Whether it has the level sets of a simpler formula that is seen to decay.</summary>
    public bool FollowsALoss { get; init; }

    /// <summary>Whether some other quantity decays slowly. That is known only once all laws have been looked for.</summary>
    public bool IsBesideALoss { get; init; }

    /// <summary>Null unless the data, or the laws together, turn out to be one curve.</summary>
    public CurveFacts? Curve { get; init; }

    public static Case Of(Assessment measured, Complexity complexity, IEnumerable<int> columns, Observations data) =>
        new(measured, complexity, data.NoiseShare)
        {
            Recurs = data.Motion.Recurs(columns),
            IsOnOneCurve = data.Motion.IsOneCurve,
            IsFromFewStarts = data.Motion.HasFewStarts,
            IsAmongNeighbours = data.Motion.IsRowOfNeighbours,
        };
}

/// <summary>What matters about a formula where all of the data lies on one curve.</summary>
/// <param name="IsLogarithmic">It is one product, or a sum of columns and their logarithms.</param>
/// <param name="IsRound">Each of its weights has one digit.</param>
/// <param name="Level">The size of its value, as a share of its terms' spread.</param>
/// <param name="LinearLaws">How many linear sums hold on the curve.</param>
/// <param name="IsPlanar">Those leave the curve a plane to move in.</param>
/// <param name="IsArc">The curve never comes back on itself.</param>
/// <param name="Turns"><inheritdoc cref="Motion.Turns"/></param>
internal sealed record CurveFacts(
    bool IsLogarithmic,
    bool IsRound,
    double Level,
    int LinearLaws,
    bool IsPlanar,
    bool IsArc,
    double Turns
);
