using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Finde.Core.Serialization;
using Finde.Core.Sources;
using Finde.Core.Text;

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

    /// <summary>How much of a key tables show.</summary>
    public const int ShortLength = 8;

    /// <summary>
    /// Zero values are left out, so that a new setting does not change the keys of trials that do not use it.
    /// </summary>
    private static readonly JsonSerializerOptions Canonical = new(Json.Compact)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    };

    /// <summary>
    /// Settings that this version does not know are left out, so a trial that has any gets another key than its own.
    /// </summary>
    public static string Of(TrialSettings settings)
    {
        settings = settings with { FileName = null, Unknown = null, Data = settings.Data with { Unknown = null } };
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(new { numerics = NumericsVersion, settings }, Canonical);
        return Convert.ToHexStringLower(SHA256.HashData(json), 0, 12);
    }

    /// <summary>
    /// Trials with the same training key end with the same weights, whatever they are then measured on.
    /// </summary>
    public static string OfTraining(TrialSettings settings)
    {
        DataSettings data = settings.Data.Source.TrainingPart(settings.Data);
        return Of(settings with { Data = data, QuickNewton = false, ScoreAt = settings.Pauses ? settings.ScoreAt : 0 });
    }

    /// <summary>
    /// Why these settings, as this version understands them, are not those of the key. Null if they are.
    /// </summary>
    public static string? Mismatch(string key, TrialSettings settings)
    {
        string[] unknown =
        [
            .. settings.Unknown?.Keys.AsEnumerable() ?? [],
            .. settings.Data.Unknown?.Keys.AsEnumerable() ?? [],
        ];
        if (Of(settings) == key)
        {
            return null;
        }

        IEnumerable<string> names = unknown.Select(name => JsonNamingPolicy.KebabCaseLower.ConvertName(name).Quoted());
        return unknown.Length > 0
            ? $"does not know the setting {string.Join(" or ", names)}"
            : "computes another key from the settings";
    }
}
