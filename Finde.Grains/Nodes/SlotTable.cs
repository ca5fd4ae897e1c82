using System.Threading.Channels;
using Finde.Core.Engines;

namespace Finde.Grains.Nodes;

/// <summary>
/// This silo's slots. It has the last word on them, so not even two schedulers at once could overbook one.
/// </summary>
internal sealed class SlotTable(NodeInfo info, ILocalSiloDetails silo)
{
    private readonly SlotLease?[] _leases = new SlotLease?[info.Slots.Length];
    private readonly Channel<bool> _releases = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly Lock _gate = new();
    private Dictionary<string, string> _faults = info.Faults;
    private long _version;
    private bool _draining;

    public string Silo { get; } = silo.SiloAddress.ToParsableString();

    public string Name => info.Name;

    public int Busy => _leases.Count(lease => lease is not null);

    /// <summary>An engine that has failed to load is no longer offered.</summary>
    private NodeInfo Advertised =>
        info with
        {
            ChecksKeys = true,
            Faults = _faults,
            Engines = [.. info.Engines.Intersect(EngineRegistry.Available())],
        };

    /// <summary>Holds one item if any slot was released since it was last read.</summary>
    public ChannelReader<bool> Releases => _releases.Reader;

    public SlotLease? TryClaim(Assignment assignment)
    {
        lock (_gate)
        {
            bool isRunning = _leases.Any(lease => lease?.Assignment.Trial == assignment.Trial);
            bool isFull = Busy >= info.MaxBusy;
            if (
                _draining
                || isRunning
                || isFull
                || _faults.ContainsKey(info.Slots[assignment.Slot])
                || _leases[assignment.Slot] is not null
            )
            {
                return null;
            }

            var token = new FencingToken(Silo, ++_version);
            return _leases[assignment.Slot] = new SlotLease(assignment, token, info.Slots[assignment.Slot]);
        }
    }

    public void Release(SlotLease lease)
    {
        lock (_gate)
        {
            _leases[lease.Assignment.Slot] = null;
            _version++;
        }

        lease.MarkReleased();
        _releases.Writer.TryWrite(true);
    }

    /// <summary>Offers a device no more. False if it was out already.</summary>
    public bool TakeOut(string device, string fault)
    {
        lock (_gate)
        {
            if (_faults.ContainsKey(device))
            {
                return false;
            }

            _faults = new(_faults) { [device] = fault };
            _version++;
            return true;
        }
    }

    public NodeReport Report()
    {
        lock (_gate)
        {
            return new NodeReport(
                Silo,
                Advertised,
                _version,
                _draining,
                [.. _leases.OfType<SlotLease>().Select(lease => lease.Describe(info.Name))]
            );
        }
    }

    /// <summary>Asks the chosen attempts to hand their trials back. The task ends when they have.</summary>
    public Task Stop(Func<string, bool> trial)
    {
        SlotLease[] leases;
        lock (_gate)
        {
            leases = [.. _leases.OfType<SlotLease>().Where(lease => trial(lease.Assignment.Trial))];
        }

        Array.ForEach(leases, lease => lease.Stop());
        return Task.WhenAll(leases.Select(lease => lease.Released));
    }

    /// <summary>Takes no more trials, and hands back those it has.</summary>
    public Task Drain()
    {
        lock (_gate)
        {
            _draining = true;
            _version++;
        }

        return Stop(_ => true);
    }
}
