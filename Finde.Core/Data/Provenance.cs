namespace Finde.Core.Data;

/// <summary>Where measurements came from and how they were read, for whoever repeats the work.</summary>
/// <param name="Paths">As the user wrote them.</param>
internal sealed record Provenance(string[] Paths, ReadOptions Options);
