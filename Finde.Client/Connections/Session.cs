using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;
using Finde.Silo.Pages;

namespace Finde.Client.Connections;

/// <summary>
/// Calls the grains, and outlasts lost silos and connections by calling again. Every grain method is safe to repeat.
/// </summary>
internal sealed class Session : ISweepReader
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan GatewayRefresh = TimeSpan.FromSeconds(5);

    private readonly CancellationToken _cancellation;
    private DateTime _gatewaysLearned;

    private Session(Target target, Connection link, CancellationToken cancellation) =>
        (Target, Connection, _cancellation) = (target, link, cancellation);

    public Target Target { get; }

    public Connection Connection { get; private set; }

    /// <summary>
    /// If set, hears when the cluster stops and starts answering, and a cluster is then waited for without limit:
    /// whoever watches a sweep wants to see it through.
    /// </summary>
    public Action<string>? OnConnectionChange { get; set; }

    public static async Task<Session> Open(Target target, CancellationToken cancellation) =>
        new(target, await target.Connect(cancellation), cancellation);

    public Task Call(Func<IGrainFactory, Task> call) =>
        Call(async grains =>
        {
            await call(grains);
            return true;
        });

    public async Task<T> Call<T>(Func<IGrainFactory, Task<T>> call)
    {
        DateTime? failingSince = null;
        HashSet<string> causes = [];
        while (true)
        {
            try
            {
                T result = await Attempt(call, reconnect: failingSince is not null && !Connection.IsHost)
                    .WaitAsync(_cancellation);
                if (failingSince is not null)
                {
                    OnConnectionChange?.Invoke(
                        Connection.IsHost ? "This process now runs the silo." : "Connected again."
                    );
                }

                return result;
            }
            catch (Exception error)
                when (!_cancellation.IsCancellationRequested && error is not (InputException or NewerFormatException))
            {
                if (error.GetBaseException() is NewerFormatException newer)
                {
                    throw newer;
                }

                if (error.GetBaseException() is StorageException lasting)
                {
                    throw new OperationException(lasting.Message);
                }

                string cause = error.GetBaseException().Message.FirstLine();
                if (causes.Add(error is OperationException ? cause : error.GetType().Name))
                {
                    OnConnectionChange?.Invoke(
                        error is OperationException
                            ? $"{cause} Trying again…"
                            : $"The silo did not answer ({error.GetType().Name}). Trying again…"
                    );
                }

                failingSince ??= DateTime.UtcNow;
                if (
                    DateTime.UtcNow - failingSince > (Connection.IsHost ? Timeout / 10 : Timeout)
                    && (OnConnectionChange is null || Target is HomeTarget)
                )
                {
                    string logs = Target is HomeTarget local
                        ? $"See the log in {local.Home.LogFolder}."
                        : "See the silos' logs.";
                    throw error as OperationException
                        ?? new OperationException($"The silo could not do that: {cause} {logs}");
                }

                await Task.Delay(
                    DateTime.UtcNow - failingSince < Timeout ? RetryDelay : 10 * RetryDelay,
                    _cancellation
                );
            }
        }
    }

    public Task<SweepStatus[]> Statuses() => Call(grains => grains.Statuses());

    public Task<SweepStatus> Status(string sweep) => Call(grains => grains.Sweep(sweep).Status());

    public Task<SweepTable> Table(string sweep) => Call(grains => grains.Sweep(sweep).Table());

    public Task<SweepReport> Report(string sweep) => Call(grains => grains.Sweep(sweep).Report());

    public Task<string[]> List() => Call(grains => grains.Catalog().List());

    public async Task<string> FindSweep(string given) => SweepId.Resolve(given, await List(), Target.Flags);

    public Task<SweepPlan?> Plan(string sweep) => Call(grains => grains.Sweep(sweep).Plan());

    public Task<byte[]?> ReadModel(string trial) => Call(grains => grains.Archive().Model(trial));

    public Task<byte[]?> ReadPart(string content, int part) => Call(grains => grains.Archive().ReadPart(content, part));

    /// <summary>
    /// The silos, by name. A scheduler that has only just been activated is given time to hear from them.
    /// </summary>
    public async Task<NodeReport[]> Nodes()
    {
        NodeReport[] nodes;
        for (
            int tries = 0;
            (nodes = await Call(grains => grains.Scheduler().Nodes())).Length == 0 && tries < 20;
            tries++
        )
        {
            await Task.Delay(NodeReporter.Interval / 5, _cancellation);
        }

        return [.. nodes.OrderBy(node => node.Info.Name)];
    }

    /// <inheritdoc cref="PageViewers.WaitUntilIdle"/>
    public Task WaitForLivePages() =>
        (Connection.Owner as Home.HostedSilo)?.PageViewers.WaitUntilIdle(_cancellation) ?? Task.CompletedTask;

    public ValueTask DisposeAsync() => Connection.Owner.DisposeAsync();

    private async Task<T> Attempt<T>(Func<IGrainFactory, Task<T>> call, bool reconnect)
    {
        if (reconnect)
        {
            Connection broken = Connection;
            Connection = await Target.Connect(_cancellation);
            await broken.Owner.DisposeAsync();
        }

        if (
            OnConnectionChange is not null
            && Target is ClusterTarget cluster
            && DateTime.UtcNow - _gatewaysLearned > GatewayRefresh
        )
        {
            await cluster.LearnGateways(Connection);
            _gatewaysLearned = DateTime.UtcNow;
        }

        return await Connection.Call(call);
    }
}
