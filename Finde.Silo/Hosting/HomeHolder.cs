using System.Text.Json;
using Finde.Core;
using Finde.Core.Serialization;
using Finde.Core.Text;

namespace Finde.Silo.Hosting;

/// <summary>
/// The process that hosts a home, as the home's file <c>holder</c> names it. SQLite's write-ahead log lives in memory
/// that only one machine's processes share, and the file locks of NFS or Lustre may not reach other machines. So while
/// the file names another machine, nothing here opens the database, even to read.
/// </summary>
/// <param name="Boot">Linux's id of the running kernel, which containers on one machine share.</param>
internal sealed record HomeHolder(int Format, string Machine, string? Boot, string User, int Process, DateTime Since)
{
    private const int CurrentFormat = 1;
    private const string BootFile = "/proc/sys/kernel/random/boot_id";

    private static string? ThisBoot => File.Exists(BootFile) ? File.ReadAllText(BootFile).Trim() : null;

    private bool IsHere => Machine == Environment.MachineName || (Boot is not null && Boot == ThisBoot);

    /// <summary>Call it with the home's lock held, so that a holder on this machine is known to have died.</summary>
    public static void Claim(string file)
    {
        if (File.Exists(file))
        {
            RefuseIfElsewhere(file);
            File.Delete(file);
        }

        var self = new HomeHolder(
            CurrentFormat,
            Environment.MachineName,
            ThisBoot,
            Environment.UserName,
            Environment.ProcessId,
            DateTime.UtcNow
        );
        try
        {
            // Of two machines that come at once, only one can create the file.
            using var writer = new StreamWriter(new FileStream(file, FileMode.CreateNew));
            writer.Write(Json.Write(self));
        }
        catch (IOException)
        {
            // Otherwise the disk is full, and the home must still open, so that sweeps can be deleted.
            RefuseIfElsewhere(file);
        }
    }

    public static void RefuseIfElsewhere(string file)
    {
        if (Read(file) is { IsHere: false } holder)
        {
            string who = $"{holder.User} on {holder.Machine} (process {holder.Process}, since {holder.Since:u})";
            throw new InputException(
                $"The home {Path.GetDirectoryName(file)} is held by {who.Printable()}, and two machines at once would "
                    + $"corrupt it. Use it from there, or choose another --home. If that process has ended, delete {file}."
            );
        }
    }

    private static HomeHolder? Read(string file)
    {
        try
        {
            return Json.Read<HomeHolder>(File.ReadAllText(file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }
}
