using Finde.Core.Sweeps;
using Finde.Grains.Nodes;
using Finde.Grains.Scheduling;
using Finde.Grains.Trials;
using Microsoft.Extensions.Time.Testing;
using Fate = Finde.Tests.Support.Simulation.SimulatedSilo.Fate;

namespace Finde.Tests.Support.Simulation;

/// <summary>
/// The real <see cref="Schedule"/> and ledger on one thread. A seed decides the order of every step and message, and
/// the faults: kills, freezes, shutdowns, lost and late messages, stalls of the database, and a new scheduler.
/// </summary>
internal sealed class SimulatedCluster(int seed, SweepPlan[] plans, ITrialLedger ledger)
{
    private const int MaxTicks = 50_000;
    private const double FaultChance = 0.03;

    private readonly Random _random = new(seed);
    private readonly FakeTimeProvider _clock = new();
    private readonly List<Action> _messages = [];
    private Schedule _schedule;
    private (string[] Ids, Dictionary<string, TrialRecord> Records)? _reading;
    private int _databaseStall;

    public List<SimulatedSilo> Silos { get; } = [];

    public int Faults { get; private set; }

    private IEnumerable<SimulatedSilo> Members => Silos.Where(silo => !silo.IsDeclaredDead);

    public async Task Run(int maxFaults)
    {
        Enumerable.Range(0, _random.Next(1, 4)).ToList().ForEach(_ => AddSilo());
        await StartScheduler();
        for (int tick = 0; _schedule.OpenSweeps.Length > 0; tick++)
        {
            Assert.True(tick < MaxTicks, $"Seed {seed} does not end.");
            _clock.Advance(TimeSpan.FromMilliseconds(20));
            _databaseStall--;
            await (Faults < maxFaults && _random.NextDouble() < FaultChance ? Fault() : Step());
        }
    }

    private T Any<T>(IEnumerable<T> items) =>
        items.ToArray() is { Length: > 0 } all ? all[_random.Next(all.Length)] : default;

    private void AddSilo() => Silos.Add(new SimulatedSilo(Silos.Count + 1, _random.Next(1, 4), ledger));

    private async Task StartScheduler()
    {
        _schedule = new Schedule(_clock);
        _reading = null;
        foreach (SweepPlan plan in plans)
        {
            _schedule.Open(plan, await ledger.Read(plan.TrialIds));
        }
    }

    private async Task Fault()
    {
        Faults++;
        SimulatedSilo victim = Any(Members.Where(silo => silo.State == Fate.Alive));
        switch (_random.Next(5))
        {
            case 0 when victim is not null:
                victim.State = Fate.Killed;
                break;
            case 1 when victim is not null:
                victim.State = Fate.Frozen;
                break;
            case 2 when victim is not null:
                _ = victim.Slots.Drain();
                AddSilo();
                break;
            case 3:
                _databaseStall = _random.Next(100);
                break;
            default:
                await StartScheduler();
                break;
        }
    }

    private async Task Step()
    {
        // A silo that was declared dead while it was frozen still acts when it wakes.
        SimulatedSilo awake = Any(Silos.Where(silo => silo.State == Fate.Alive));
        switch (_random.Next(12))
        {
            case < 4 when Any(_messages) is { } deliver:
                _messages.Remove(deliver);
                deliver();
                break;
            case >= 4 and < 8 when awake is not null && _databaseStall <= 0:
                await awake.Step(_random);
                break;
            case 8 when awake is { IsDeclaredDead: false }:
                NodeReport report = awake.Slots.Report();
                SendUnreliably(() => Hear(awake, report));
                break;
            case 9 or 10 when _databaseStall <= 0:
                await ResolveInDoubt();
                break;
            case 11 when _random.Next(4) == 0:
                WatchMembership();
                break;
        }
    }

    private void SendUnreliably(Action message)
    {
        if (_random.Next(10) > 0)
        {
            _messages.Add(message);
        }
    }

    private void WatchMembership()
    {
        SimulatedSilo silent = Any(
            Silos.Where(silo => silo.State == Fate.Frozen || (silo.State != Fate.Alive && !silo.IsDeclaredDead))
        );
        if (silent?.State == Fate.Frozen && (silent.IsDeclaredDead || _random.Next(2) == 0))
        {
            silent.State = Fate.Alive;
        }
        else if (silent is not null)
        {
            silent.IsDeclaredDead = true;
            AddSilo();
        }
    }

    private void Hear(SimulatedSilo silo, NodeReport report)
    {
        string[] unwanted = _schedule.Observe(report);
        _ = silo.Slots.Stop(unwanted.Contains);
        Advance();
    }

    private void Advance()
    {
        Silos.Where(silo => silo.IsDeclaredDead).ToList().ForEach(silo => _schedule.RemoveNode(silo.Slots.Silo));
        _schedule.Place().ForEach(Send);
    }

    /// <summary>The call may time out before its request arrives, or its reply does.</summary>
    private void Send(Assignment assignment)
    {
        Schedule sender = _schedule;
        SimulatedSilo silo = SiloAt(assignment.Silo);
        bool timesOut = _random.Next(10) == 0;
        void Answer(NodeReport report)
        {
            sender.Answered(assignment, new StartReply(report));
            Advance();
        }

        _messages.Add(() =>
        {
            bool arrives = silo.State == Fate.Alive;
            if (arrives)
            {
                silo.Start(assignment);
            }

            NodeReport reply = arrives ? silo.Slots.Report() : null;
            if (!timesOut)
            {
                _messages.Add(() => Answer(reply));
            }
        });
        if (timesOut)
        {
            _messages.Add(() => Answer(null));
        }
    }

    private SimulatedSilo SiloAt(string address) => Silos.Single(silo => silo.Slots.Silo == address);

    /// <summary>The records are read in one step and used in a later one, by when they may be stale.</summary>
    private async Task ResolveInDoubt()
    {
        if (_reading is not var (ids, records))
        {
            _reading = _schedule.InDoubt is { Length: > 0 } doubted ? (doubted, await ledger.Read(doubted)) : null;
            return;
        }

        _reading = null;
        foreach (string id in ids)
        {
            TrialRecord record = records.GetValueOrDefault(id);
            if (
                _schedule.Resolve(id, record, silo => SiloAt(silo).IsDeclaredDead)
                && await ledger.RecordFailure(id, record.Token, $"It was lost with {record.Node}.")
            )
            {
                SimulatedSilo silo = SiloAt(record.Token.Silo);
                Assert.True(silo.IsDeclaredDead || !silo.Holds(record.Token), $"Seed {seed} gives up a live attempt.");
            }
        }

        Advance();
    }
}
