namespace Finde.Core.Discovery.Judging;

/// <summary>How the policies of the structures apply their rules.</summary>
internal static class NamedRules
{
    /// <param name="objection">Why the case at hand breaks a rule, or null if it does not.</param>
    /// <returns>The first rule that it breaks, and why. Null if it breaks none.</returns>
    public static (string Rule, string Reason)? FirstBroken<TRule>(
        this IEnumerable<(string Name, TRule Rule)> rules,
        Func<TRule, string?> objection
    )
    {
        foreach ((string name, TRule rule) in rules)
        {
            if (objection(rule) is { } reason)
            {
                return (name, reason);
            }
        }

        return null;
    }
}
