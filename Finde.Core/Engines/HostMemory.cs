using static System.FormattableString;

namespace Finde.Core.Engines;

/// <summary>
/// One engine's share of the machine's memory, claimed before it is allocated. Linux grants an allocation that it cannot
/// honour and later kills the process, so a silo has to refuse for itself.
/// </summary>
internal sealed class HostMemory : IDisposable
{
    /// <summary>The rest is left to the runtime, to libtorch's code and to the operating system.</summary>
    private const double UsableShare = 0.85;

    private const double Gibibyte = 1 << 30;

    private static readonly Lock Gate = new();

    /// <summary>The runtime knows the limit of a container or a batch job.</summary>
    private static readonly long Usable = (long)(UsableShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    private static long _claimedByAll;

    public long Bytes { get; private set; }

    /// <exception cref="HostMemoryException">There is not so much left.</exception>
    public void Claim(long bytes)
    {
        lock (Gate)
        {
            if (_claimedByAll + bytes > Usable)
            {
                throw Shortage(Bytes + bytes);
            }

            _claimedByAll += bytes;
            Bytes += bytes;
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            _claimedByAll -= Bytes;
            Bytes = 0;
        }
    }

    private static HostMemoryException Shortage(long needed)
    {
        bool mayFitAlone = needed <= Usable;
        string cause = mayFitAlone
            ? Invariant($"other trials hold too much of the {Usable / Gibibyte:0.0#} GiB that this machine can spare")
            : Invariant($"it needs more than the {Usable / Gibibyte:0.0#} GiB that this machine can spare");
        return new(cause, mayFitAlone);
    }
}

internal sealed class HostMemoryException(string cause, bool mayFitAlone) : OutOfMemoryException(cause)
{
    public bool MayFitAlone => mayFitAlone;
}
