using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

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

    /// <summary>
    /// Where a build puts the CPU libtorch. TorchSharp's static constructor loads any that lies in
    /// <see cref="ProgramFolders"/>, even beside another, and nothing can stop it.
    /// </summary>
    private const string BundledFolder = "libtorch";

    /// <summary>Each needs those before it. A CPU build has no CUDA library.</summary>
    private static readonly string[] Libraries = ["torch_global_deps", "c10", "torch_cpu", "torch_cuda", "torch"];

    /// <summary>
    /// Where the libraries lie in an unpacked libtorch, a PyTorch package, or a site-packages folder.
    /// </summary>
    private static readonly string[] Subfolders = ["", "lib", "torch/lib"];

    public bool HasCuda => Find(Folder, "torch_cuda") is not null;

    /// <summary>
    /// The libstdc++ of the conda environment that it lies in, if it does. PyTorch's package is deep inside the
    /// environment's folder of libraries.
    /// </summary>
    public string? CppLibrary
    {
        get
        {
            for (string? above = IsBundled ? null : Folder; above is not null; above = Path.GetDirectoryName(above))
            {
                if (Path.Join(above, "libstdc++.so.6") is var file && File.Exists(file))
                {
                    return file;
                }
            }

            return null;
        }
    }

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

    public static LibTorch? Bundled()
    {
        IEnumerable<string> folders = ProgramFolders.Prepend(Path.Join(AppContext.BaseDirectory, BundledFolder));
        return folders.FirstOrDefault(HasLibTorch) is { } folder ? new(folder, IsBundled: true) : null;
    }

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
            throw new InputException($"--libtorch {given} {WrongVersion($"version {version}")}");
        }

        return ProgramFolders.FirstOrDefault(HasLibTorch) is { } rival && !IsSameFolder(rival, folder)
            ? throw new InputException(
                $"--libtorch cannot replace the libtorch in {rival}, since two copies abort the process. "
                    + "Build Finde into an empty folder, and not with -p:Torch=cuda."
            )
            : new(folder, IsBundled: false);
    }

    /// <summary>Returns the loader's reason and its remedy if it fails.</summary>
    public string? Load()
    {
        string? binding = ProgramFolders
            .Select(folder => Find(folder, "LibTorchSharp"))
            .FirstOrDefault(file => file is not null);
        if (binding is null)
        {
            return "this build has no TorchSharp library for the platform.";
        }

        try
        {
            foreach (string file in Libraries.Select(name => Find(Folder, name)).OfType<string>())
            {
                NativeLibrary.Load(file);
            }

            // The binding's symbols are bound as they are called, and one that is missing then ends the process.
            if (LoadedVersion() is var version && version != Version)
            {
                return $"it {WrongVersion(version is null ? "an older version" : $"version {version}")}";
            }

            NativeLibrary.Load(binding);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The runtime's advice comes first, and the loader's own words last.
            string words = error.Message.Trim().Split('\n')[^1].TrimEnd('.');
            return $"{words}. {LoaderAdvice.For(words, CppLibrary)}".TrimEnd();
        }

        return null;
    }

    private static string WrongVersion(string found) =>
        $"is {found}, and Finde needs {Version}. Install that with {LoaderAdvice.Install}.";

    private static bool IsSameFolder(string one, string other) => Path.GetRelativePath(one, other) == ".";

    private static bool HasLibTorch(string folder) => Find(folder, "torch_cpu") is not null;

    private static string? Find(string folder, string name)
    {
        string[] files = [$"lib{name}.so", $"lib{name}.dylib", $"{name}.dll"];
        return files.Select(file => Path.Join(folder, file)).FirstOrDefault(File.Exists);
    }

    /// <summary>Major and minor, from a file that libtorch, PyTorch or conda keeps above the libraries.</summary>
    private static string? StatedVersion(string folder)
    {
        string[] names = ["build-version", "version.py", "share/cmake/Torch/TorchConfigVersion.cmake"];
        IEnumerable<string> files = names.Select(name => Path.Join(folder, "..", name));
        IEnumerable<Match> stated = files
            .Where(File.Exists)
            .Select(file => VersionLine().Match(File.ReadAllText(file)));
        return stated.FirstOrDefault(match => match.Success)?.Groups[1].Value;
    }

    [GeneratedRegex("""^(?:__version__\s*=\s*['"]|set\(PACKAGE_VERSION ")?(\d+\.\d+)""", RegexOptions.Multiline)]
    private static partial Regex VersionLine();

    /// <summary>Major and minor, which are the top two bytes of its answer. Null if it is too old to be asked.</summary>
    private unsafe string? LoadedVersion()
    {
        nint library = NativeLibrary.Load(Find(Folder, "torch_cpu")!);
        if (!NativeLibrary.TryGetExport(library, "aoti_torch_abi_version", out nint function))
        {
            return null;
        }

        ulong version = ((delegate* unmanaged<ulong>)function)();
        return FormattableString.Invariant($"{version >> 56}.{(byte)(version >> 48)}");
    }
}
