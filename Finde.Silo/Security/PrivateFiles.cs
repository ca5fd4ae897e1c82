namespace Finde.Silo.Security;

/// <summary>
/// Files that their owner alone can read, from the moment they exist. On Windows they inherit the folder's permissions.
/// </summary>
internal static class PrivateFiles
{
    private const UnixFileMode ReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static void CreateFolder(string path) =>
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, ReadWrite | UnixFileMode.UserExecute);

    /// <summary>A reader sees the old text or the new, never a part.</summary>
    public static void Write(string path, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = ReadWrite;
        }

        using (var writer = new StreamWriter(path + ".partial", options))
        {
            writer.Write(text);
        }

        File.Move(path + ".partial", path, overwrite: true);
    }
}
