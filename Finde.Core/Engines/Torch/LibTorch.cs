using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using TorchSharp;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// A folder of libtorch's native libraries. They are loaded here before TorchSharp looks for them, because it hides the
/// loader's reason for a failure, and prints its own trace to standard output.
/// </summary>
/// <param name="IsBundled">It came with Finde, and was not installed separately.</param>
internal sealed partial record LibTorch(string Folder, bool IsBundled)
{
    /// <summary>The release that TorchSharp's own library was linked against.</summary>
    public const string Version = "2.10";

    /// <summary>Each needs those before it. A CPU build has no CUDA library.</summary>
    private static readonly string[] Libraries = ["torch_global_deps", "c10", "torch_cpu", "torch_cuda", "torch"];

    /// <summary>
    /// Where the libraries lie in an unpacked libtorch, a PyTorch package, or a site-packages folder.
    /// </summary>
    private static readonly string[] Subfolders = ["", "lib", "torch/lib"];

    public bool HasCuda => Find(Folder, "torch_cuda") is not null;

    private static IEnumerable<string> ProgramFolders
    {
        get
        {
            string searched = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
            return
            [
                AppContext.BaseDirectory,
                .. searched.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
            ];
        }
    }

    public static LibTorch? Bundled() =>
        ProgramFolders.FirstOrDefault(HasLibTorch) is { } folder ? new(folder, IsBundled: true) : null;

    public static LibTorch Installed(string given)
    {
        string folder = Subfolders
            .Select(subfolder => Path.GetFullPath(Path.Join(given, subfolder)))
            .FirstOrDefault(HasLibTorch)
            ?? throw new InputException(
                $"--libtorch {given} holds no libtorch. Give the folder of an unpacked libtorch {Version}, or of "
                    + "PyTorch's package 'torch'."
            );
        if (StatedVersion(folder) is { } version && version != Version)
        {
            throw new InputException($"--libtorch {given} is version {version}, and Finde needs {Version}.");
        }

        // TorchSharp would load the bundled CUDA library beside this one, and two copies abort the process.
        return Bundled() is { HasCuda: true }
            ? throw new InputException(
                "--libtorch cannot replace a bundled CUDA libtorch. Build Finde with -p:Torch=none."
            )
            : new(folder, IsBundled: false);
    }

    /// <summary>Returns the loader's reason if it fails.</summary>
    public string? Load()
    {
        string? binding = ProgramFolders
            .Select(folder => Find(folder, "LibTorchSharp"))
            .FirstOrDefault(file => file is not null);
        if (binding is null)
        {
            return "this build has no TorchSharp library for the platform.";
        }

        foreach (string file in Libraries.Select(name => Find(Folder, name)).OfType<string>().Append(binding))
        {
            try
            {
                NativeLibrary.Load(file);
            }
            catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
            {
                // The runtime's advice comes first, and the loader's own words last.
                return error.Message.Trim().Split('\n')[^1].TrimEnd('.') + ".";
            }
        }

        // Otherwise TorchSharp loads the bundled copy as well. It offers no other way to say so.
        typeof(torch)
            .GetField("nativeBackendLoaded", BindingFlags.NonPublic | BindingFlags.Static)!
            .SetValue(null, true);
        return null;
    }

    private static bool HasLibTorch(string folder) => Find(folder, "torch_cpu") is not null;

    private static string? Find(string folder, string name)
    {
        string[] files = [$"lib{name}.so", $"lib{name}.dylib", $"{name}.dll"];
        return files.Select(file => Path.Join(folder, file)).FirstOrDefault(File.Exists);
    }

    /// <summary>Major and minor, from the file that libtorch or PyTorch keeps above its libraries.</summary>
    private static string? StatedVersion(string folder)
    {
        string[] files = [Path.Join(folder, "..", "build-version"), Path.Join(folder, "..", "version.py")];
        IEnumerable<Match> stated = files
            .Where(File.Exists)
            .Select(file => VersionLine().Match(File.ReadAllText(file)));
        return stated.FirstOrDefault(match => match.Success)?.Groups[1].Value;
    }

    [GeneratedRegex("""^(?:__version__\s*=\s*['"])?(\d+\.\d+)""", RegexOptions.Multiline)]
    private static partial Regex VersionLine();
}
