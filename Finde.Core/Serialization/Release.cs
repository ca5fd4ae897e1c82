using System.Reflection;

namespace Finde.Core.Serialization;

internal static class Release
{
    /// <summary>Such as 1.0.0+5c34d1a, where the build knew its commit.</summary>
    public static string Version { get; } =
        string.Join(
            '+',
            typeof(Release)
                .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
                .InformationalVersion.Split('+')
                .Select((part, i) => i == 0 ? part : part[..Math.Min(7, part.Length)])
        );
}
