namespace Finde.Core.Sources;

/// <summary>Why some settings cannot work together.</summary>
/// <param name="Keys">The keys of a sweep file that are to blame, the likeliest first.</param>
internal sealed record SettingsProblem(string Cause, params string[] Keys);
