namespace Finde.Tests.Support;

/// <summary>Programs that some tests need. Without one its tests skip, except in CI, where they fail.</summary>
internal static class Tools
{
    public static string Require(string purpose, string[] names, params string[] furtherFolders)
    {
        string found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Concat(furtherFolders)
            .SelectMany(folder => names.Select(name => Path.Join(folder, name)))
            .FirstOrDefault(File.Exists);
        string reason = $"This test needs {purpose}, and {names[0]} was not found.";
        Assert.False(found is null && Environment.GetEnvironmentVariable("CI") == "true", reason);
        Skip.If(found is null, reason);
        return found;
    }

    public static void RequireSignals() => Skip.If(OperatingSystem.IsWindows(), "This test sends POSIX signals.");
}
