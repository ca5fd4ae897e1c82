namespace Finde.Core.Systems;

/// <summary>One of a built-in system's true invariants.</summary>
/// <param name="Groups">Further names, each of which stands for several invariants.</param>
internal sealed record TrueInvariant(string Name, string Formula, params string[] Groups);
