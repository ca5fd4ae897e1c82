using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Finde.Core.Serialization;

namespace Finde.Core.Trials;

/// <summary>
/// A trial's key: a hash of its resolved settings, which include what determines its data, and the numerics version.
/// </summary>
internal static class TrialKey
{
    /// <summary>
    /// Raise this with any change that alters a trial's numbers. Older results stay readable, but are no longer reused.
    /// </summary>
    public const int NumericsVersion = 1;

    /// <summary>
    /// Zero values are left out, so that a new setting does not change the keys of trials that do not use it.
    /// </summary>
    private static readonly JsonSerializerOptions Canonical = new(Json.Compact)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    };

    public static string Of(TrialSettings settings) =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                JsonSerializer.SerializeToUtf8Bytes(
                    new { numerics = NumericsVersion, settings = settings with { FileName = null } },
                    Canonical
                )
            ),
            0,
            12
        );
}
