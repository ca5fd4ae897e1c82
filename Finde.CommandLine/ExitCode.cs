namespace Finde.CommandLine;

/// <summary>The exit codes of both programs. docs/sweeps.md lists them.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    /// <summary>What a shell reports for a process that SIGINT ended.</summary>
    public const int Interrupted = 130;
}
