using Finde.Core.Data;

namespace Finde.Core.Discovery.Structures;

/// <summary>What an <see cref="IStructure"/> is asked about.</summary>
/// <param name="Seed">Decides every random draw, and which series are held out.</param>
internal sealed record Inquiry(Measurements Data, int Seed, ParallelOptions Parallel)
{
    /// <summary>How the user says that the columns make up bodies. Null leaves it to their names and the data.</summary>
    public string? Bodies { get; init; }

    /// <summary>The user's own terms, as written.</summary>
    public string[] AddedTerms { get; init; } = [];
}
