using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Silo.Security;

namespace Finde.Client.Connections;

/// <summary>
/// A cluster. One gateway is enough to begin with: the others' addresses are learned from it, for when it dies.
/// </summary>
internal sealed class ClusterTarget(string[] gateways, ClusterKeys keys) : Target
{
    private const int MaxLearned = 32;

    private string[] _learned = [];

    public override Task<Connection> Connect(CancellationToken cancellation) =>
        Gateways.Connect([.. gateways.Union(_learned)], keys, cancellation);

    public async Task LearnGateways(Connection connection)
    {
        NodeReport[] nodes = await connection.Call(grains => grains.Scheduler().Nodes());
        _learned = [.. nodes.Select(node => node.Info.Gateway).OfType<string>().Union(_learned).Take(MaxLearned)];
    }
}
