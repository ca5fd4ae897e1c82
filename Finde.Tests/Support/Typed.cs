using Finde.Core.Data;

namespace Finde.Tests.Support;

internal static class Typed
{
    /// <summary>From flags as a user types them, such as "--by ball --dt 0.04".</summary>
    public static ReadOptions Options(string flags) =>
        flags
            .Split("--", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Aggregate(new ReadOptions(), (options, flag) =>
                flag.Split(' ') is ["dt", var step]
                    ? options with
                    {
                        Dt = double.Parse(step),
                    }
                    : options.With("--" + flag)
            );
}
