namespace Finde.Core.Data;

/// <summary>What a model may assume about data, whatever its source.</summary>
/// <param name="HasMixedUnits">
/// Each column, and the time, may be in any unit, so none can be compared with another.
/// </param>
/// <param name="MayBeNoisy">The values may carry noise, and the steps may be uneven.</param>
/// <param name="TimeSlack">By how many steps a prediction may lead or lag the truth and still be valid.</param>
internal sealed record DataTraits(bool HasMixedUnits = false, bool MayBeNoisy = false, int TimeSlack = 0)
{
    public static DataTraits Measured { get; } = new(HasMixedUnits: true, MayBeNoisy: true);
}
