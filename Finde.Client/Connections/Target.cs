using Finde.CommandLine;
using Finde.Silo.Security;

namespace Finde.Client.Connections;

/// <summary>One live way to reach the grains.</summary>
internal sealed record Connection(IGrainFactory Grains, ClusterKeys Keys, IAsyncDisposable Owner, bool IsHost = false);

/// <summary>Where the grains are: in a cluster, or in a home's embedded silo.</summary>
internal abstract class Target
{
    /// <summary>The flags with which a printed command reaches the same place.</summary>
    public string Flags { get; init; } = "";

    /// <exception cref="OperationException">Nothing answers; the message says what to check.</exception>
    public abstract Task<Connection> Connect(CancellationToken cancellation);
}
