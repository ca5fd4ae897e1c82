using System.Diagnostics.CodeAnalysis;

namespace Finde.Tests.Support;

/// <summary>Programs that some tests need. Without one its tests skip, except in CI, where they fail.</summary>
internal static class Tools
{
    public static string Require(string purpose, string[] names, params string[] furtherFolders)
    {
        string found = Find(names, furtherFolders).FirstOrDefault();
        SkipUnless(found is not null, $"This test needs {purpose}, and {names[0]} was not found.");
        return found;
    }

    /// <summary>The programs with one of these names, in the order of the path.</summary>
    public static IEnumerable<string> Find(string[] names, params string[] furtherFolders) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Concat(furtherFolders)
            .SelectMany(folder => names.Select(name => Path.Join(folder, name)))
            .Where(File.Exists);

    public static void SkipUnless([DoesNotReturnIf(false)] bool isPresent, string reason)
    {
        Assert.False(!isPresent && Environment.GetEnvironmentVariable("CI") == "true", reason);
        Skip.IfNot(isPresent, reason);
    }

    public static void RequireSignals() => Skip.If(OperatingSystem.IsWindows(), "This test sends POSIX signals.");
}
