using System.Diagnostics.CodeAnalysis;

namespace Finde.Core.Data.Files;

/// <summary>What a guess chose, with its <see cref="Guess.Evidence"/>.</summary>
internal sealed record Choice<T>(T Value, string Evidence);

internal static class Choice
{
    /// <summary>Null if nothing was found, so that guesses chain with ??.</summary>
    [return: NotNullIfNotNull(nameof(found))]
    public static Choice<T>? Because<T>(this T? found, string evidence)
        where T : class => found is null ? null : new(found, evidence);
}
