using Finde.Core.Data;
using Finde.Core.Sources;

namespace Finde.Core.Sweeps;

/// <summary>
/// What <c>discover</c> was asked. It is stored with its sweep, so that any silo can carry the work on.
/// </summary>
/// <param name="Content">The hash of the uploaded measurements.</param>
/// <param name="Functions">Those that formulas may use.</param>
/// <param name="Overrides">Of the trials' settings, each as key=value.</param>
/// <param name="Warnings">About the data and how it was read.</param>
internal sealed record DiscoveryRequest(
    string Content,
    string DataName,
    Provenance Origin,
    string[] Functions,
    string[] Overrides,
    string[] Warnings
)
{
    /// <summary>Formulas to test. With any, nothing else is looked for.</summary>
    public string[] Checks { get; init; } = [];

    public string[] AddedTerms { get; init; } = [];

    /// <summary>Whether the verdict lists the nearest misses.</summary>
    public bool Explain { get; init; }

    /// <inheritdoc cref="ReadingLine"/>
    public string? Reading { get; init; }

    public bool SkipsTraining { get; init; }

    /// <inheritdoc cref="Discovery.Structures.Inquiry.Bodies"/>
    public string? Bodies { get; init; }

    public Measurements Read(ContentReader read)
    {
        Measurements data = Measurements.FromBytes(read(Content), DataName);
        return new(DataName, data.Columns, data.Trajectories.Series)
        {
            Origin = Origin,
            Grid = data.Grid,
            Conditions = data.Conditions,
        };
    }
}
