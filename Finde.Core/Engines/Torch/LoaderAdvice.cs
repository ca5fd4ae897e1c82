using System.Text.RegularExpressions;

namespace Finde.Core.Engines.Torch;

/// <summary>The remedy for a failure of the system's loader, from the loader's own words.</summary>
internal static partial class LoaderAdvice
{
    public const string Install =
        "'CONDA_OVERRIDE_CUDA=12.9 micromamba create -p DIR -c conda-forge libtorch=2.10.0=cuda129_mkl*'";

    /// <summary>Null where the words say it all.</summary>
    /// <param name="cppLibrary">A libstdc++ that came with the libtorch, if one did.</param>
    public static string? For(string words, string? cppLibrary)
    {
        if (GlibcVersion().IsMatch(words))
        {
            return "This system's C library is too old: the torch engine needs glibc 2.34, and RHEL 8 has 2.28. "
                + "Run Finde's container image, with Apptainer on a batch cluster.";
        }

        if (CppVersion().IsMatch(words))
        {
            string remedy = cppLibrary is null
                ? $"Install a libtorch that brings its own, with {Install}, and give --libtorch DIR."
                : $"Start Finde with LD_LIBRARY_PATH='{Path.GetDirectoryName(cppLibrary)}'.";
            return $"This system's C++ library is too old. {remedy}";
        }

        return words.Contains("undefined symbol", StringComparison.Ordinal)
            ? $"It is not a build of libtorch {LibTorch.Version} that fits. Install one with {Install}."
            : null;
    }

    [GeneratedRegex(@"GLIBC_\d")]
    private static partial Regex GlibcVersion();

    [GeneratedRegex(@"(GLIBCXX|CXXABI|GCC)_\d")]
    private static partial Regex CppVersion();
}
