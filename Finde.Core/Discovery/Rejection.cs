namespace Finde.Core.Discovery;

/// <summary>A formula that was not shown to be a law, and the first rule that stopped it.</summary>
public sealed record Rejection(string Expression, string Rule, string Reason);
