using System.Collections;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Finde.Core;
using Finde.Core.Engines;

namespace Finde.Silo.Hosting;

/// <summary>
/// Chooses a program's libtorch. One from conda-forge needs the C++ library that came with it, and .NET has loaded the
/// system's before any of Finde's code runs. So the program replaces itself, with the newer one preloaded. It keeps its
/// process id, which systemd and Slurm send their signals to.
/// </summary>
internal static class LibTorchChoice
{
    /// <summary>
    /// A PyTorch that merely lies at hand, as the Python package finds one. Unlike a libtorch that the user names, one of
    /// another version must not stop the work that needs none.
    /// </summary>
    private const string OfferVariable = "FINDE_PYTORCH";

    /// <summary>Why the PyTorch that was on offer is not in use, as a sentence.</summary>
    public static string? Declined { get; private set; }

    /// <summary>Call it before the program has done anything that it must not do twice.</summary>
    /// <param name="folder">Null for the one that a variable names, or else the bundled one.</param>
    public static void Use(string? folder)
    {
        if (folder is not null)
        {
            EngineRegistry.Torch.UseInstalled(folder);
        }
        else if (Variable(EngineRegistry.LibTorchVariable) is null && Variable(OfferVariable) is { } offer)
        {
            Consider(offer);
        }

        if (!OperatingSystem.IsLinux() || !TryFollowLinks())
        {
            return;
        }

        if (EngineRegistry.Torch.CppLibrary is not { } library || !IsNewerThanLoaded(library))
        {
            return;
        }

        // Preloading leaves the environment's other libraries alone, such as its OpenSSL. But it splits paths at spaces.
        string home = Path.GetDirectoryName(library)!;
        string[] files = [library, Path.Join(home, "libgcc_s.so.1")];
        (string variable, string value) = library.Contains(' ')
            ? ("LD_LIBRARY_PATH", home)
            : ("LD_PRELOAD", string.Join(':', files.Where(File.Exists)));
        string? before = Environment.GetEnvironmentVariable(variable);
        bool hasTried = before?.StartsWith(value, StringComparison.Ordinal) == true;
        if (!hasTried)
        {
            Restart(variable, string.IsNullOrEmpty(before) ? value : $"{value}:{before}");
        }
    }

    /// <summary>Adds <see cref="Declined"/> to a message that is about libtorch.</summary>
    public static string Explain(string message) =>
        Declined is not null && message.Contains("libtorch") && !message.Contains(Declined)
            ? $"{message} {Declined}"
            : message;

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static void Consider(string offer)
    {
        try
        {
            EngineRegistry.Torch.UseInstalled(offer);
        }
        catch (InputException error)
        {
            Declined = error.Message.Replace($"--libtorch {offer}", $"The PyTorch in {offer}");
        }
    }

    /// <summary>
    /// The PyTorch of conda-forge holds only links to its libraries. Loaded through those, they would look for MKL beside
    /// the links. Links that lead elsewhere than into a conda environment stay as the user has laid them.
    /// </summary>
    private static bool TryFollowLinks()
    {
        try
        {
            if (
                EngineRegistry.Torch.InstalledFolder is { } folder
                && new FileInfo(Path.Join(folder, "libtorch_cpu.so")) is { LinkTarget: not null } link
            )
            {
                string libraries = Path.GetDirectoryName(link.ResolveLinkTarget(returnFinalTarget: true)!.FullName)!;
                if (Directory.Exists(Path.Join(libraries, "..", "conda-meta")))
                {
                    EngineRegistry.Torch.UseInstalled(libraries);
                }
            }

            return true;
        }
        catch (InputException)
        {
            // A wrong variable is reported by the commands that need libtorch, and does not stop the others.
            return false;
        }
    }

    private static bool IsNewerThanLoaded(string library)
    {
        using Process self = Process.GetCurrentProcess();
        ProcessModule? loaded = self
            .Modules.Cast<ProcessModule>()
            .FirstOrDefault(module => module.ModuleName.StartsWith("libstdc++.so", StringComparison.Ordinal));
        return loaded is not null && Revision(library) > Revision(loaded.FileName);
    }

    /// <summary>The 36 of libstdc++.so.6.0.36, to which the link libstdc++.so.6 leads.</summary>
    private static int Revision(string library)
    {
        string file = File.ResolveLinkTarget(library, returnFinalTarget: true)?.Name ?? library;
        return int.TryParse(file.Split('.')[^1], out int revision) ? revision : 0;
    }

    /// <summary>Returns only if that fails.</summary>
    [SupportedOSPlatform("linux")]
    private static void Restart(string name, string value)
    {
        Dictionary<string, string?> variables = Environment
            .GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .ToDictionary(entry => (string)entry.Key, entry => (string?)entry.Value);
        variables[name] = value;
        string[] arguments = File.ReadAllText("/proc/self/cmdline").Split('\0')[..^1];
        IEnumerable<string> environment = variables.Select(variable => $"{variable.Key}={variable.Value}");
        _ = Execute(Marshal.StringToCoTaskMemUTF8(Environment.ProcessPath), Native(arguments), Native(environment));
    }

    /// <summary>A list of C strings, which a null ends.</summary>
    private static nint[] Native(IEnumerable<string> texts) => [.. texts.Select(Marshal.StringToCoTaskMemUTF8), 0];

    [DllImport("libc", EntryPoint = "execve")]
    private static extern int Execute(nint program, nint[] arguments, nint[] environment);
}
