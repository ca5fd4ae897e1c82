namespace Finde.Core.Discovery.Judging;

/// <summary>One condition that a law must meet.</summary>
/// <param name="Name">As <c>--explain</c> prints it.</param>
/// <param name="Object">Why a case breaks it, or null if the case does not.</param>
/// <param name="Remedy">The data that would settle such a case.</param>
internal sealed record Rule(string Name, Func<Case, string?> Object, string Remedy);

internal sealed record Objection(Rule Rule, string Reason);

/// <summary>What the <see cref="Policy"/> made of a case.</summary>
/// <param name="Objections">Of every rule that it breaks, in the policy's order.</param>
/// <param name="IsConstant">It is constant to within the noise, and does not merely stay close.</param>
/// <param name="IsExact">The data also shows that it is no curve fit.</param>
internal sealed record Ruling(Objection[] Objections, bool IsConstant, bool IsExact)
{
    public bool IsAccepted => Objections.Length == 0;
}
