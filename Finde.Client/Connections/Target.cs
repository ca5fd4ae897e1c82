using Finde.CommandLine;
using Finde.Grains.Nodes;
using Finde.Silo.Security;

namespace Finde.Client.Connections;

/// <summary>One live way to reach the grains.</summary>
internal sealed record Connection(IGrainFactory Grains, ClusterKeys Keys, IAsyncDisposable Owner, bool IsHost = false)
{
    public GatewayRoute[] Routes { get; init; } = [];

    /// <summary>Cancelled when the last gateway has closed its connection.</summary>
    public CancellationToken Lost { get; init; }

    /// <summary>Orleans would wait out its timeout for an answer that can no longer come.</summary>
    public async Task<T> Call<T>(Func<IGrainFactory, Task<T>> call)
    {
        try
        {
            return await call(Grains).WaitAsync(Lost);
        }
        catch (OperationCanceledException) when (Lost.IsCancellationRequested)
        {
            throw new OperationException("The silo closed the connection.");
        }
    }

    public GatewayRoute? RouteTo(NodeInfo node) => Array.Find(Routes, route => $"{route.Advertised}" == node.Gateway);

    /// <summary>
    /// A node's dashboard, without the token. Where a relay leads to its gateway, the same host is taken to lead to
    /// its pages, unless a certificate ties them to a name.
    /// </summary>
    public string Dashboard(NodeInfo node)
    {
        var address = new UriBuilder(node.Dashboard!);
        if (RouteTo(node) is { IsRelayed: true } route && address.Scheme == Uri.UriSchemeHttp)
        {
            address.Host = route.Host;
        }

        return address.Uri.AbsoluteUri;
    }
}

/// <summary>Where the grains are: in a cluster, or in a home's embedded silo.</summary>
internal abstract class Target
{
    /// <summary>The flags with which a printed command reaches the same place.</summary>
    public string Flags { get; init; } = "";

    /// <exception cref="OperationException">Nothing answers; the message says what to check.</exception>
    public abstract Task<Connection> Connect(CancellationToken cancellation);
}
