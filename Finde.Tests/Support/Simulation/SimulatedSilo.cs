using System.Net;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;

namespace Finde.Tests.Support.Simulation;

/// <summary>A real <see cref="SlotTable"/>, whose attempts use the real ledger one step at a time.</summary>
internal sealed class SimulatedSilo(int number, int slots, ITrialLedger ledger) : ILocalSiloDetails
{
    /// <summary>
    /// The seeds of trials that kill their silo, before and after their first checkpoint, and of one that throws.
    /// </summary>
    public const int KillsAtOnce = 100,
        KillsLater = 101,
        Throws = 102;

    private const int Iterations = 5;
    private const int CheckpointEvery = 2;

    private readonly List<Attempt> _attempts = [];

    public enum Fate
    {
        Alive,
        Frozen,
        Killed,
        CrashedByTrial,
    }

    public SlotTable Slots => field ??= new(new NodeInfo(Name, [.. Enumerable.Repeat(Training.Cpu, slots)]), this);

    public Fate State { get; set; }

    public bool IsDeclaredDead { get; set; }

    /// <summary>The trial that crashed it, if one did while it was a member.</summary>
    public string Culprit { get; private set; }

    public List<(string Trial, FencingToken Token)> Finished { get; } = [];

    public string Name => $"silo{number}";

    public string ClusterId => "";

    public string DnsHostName => "";

    public SiloAddress SiloAddress => SiloAddress.New(IPAddress.Loopback, 1, number);

    public SiloAddress GatewayAddress => SiloAddress;

    public bool Holds(FencingToken token) => _attempts.Exists(attempt => attempt.Lease.Token == token);

    public void Start(Assignment assignment)
    {
        if (Slots.TryClaim(assignment) is { } lease)
        {
            _attempts.Add(new Attempt(lease));
        }
    }

    /// <summary>
    /// One step of one attempt. As with <see cref="BlameGate"/>, an unproven last attempt runs alone.
    /// </summary>
    public async Task Step(Random random)
    {
        if (_attempts.Count == 0)
        {
            return;
        }

        Attempt attempt = _attempts.Find(one => one.Lease is { Assignment.IsLastAttempt: true, HasCheckpointed: false })
            ?? _attempts[random.Next(_attempts.Count)];
        if (attempt.HasEnded)
        {
            _attempts.Remove(attempt);
            Slots.Release(attempt.Lease);
            return;
        }

        attempt.HasEnded = !await (attempt.Iteration is null ? Begin(attempt) : Train(attempt));
    }

    private async Task<bool> Begin(Attempt attempt)
    {
        Assignment job = attempt.Lease.Assignment;
        if (await ledger.Begin(job.Trial, attempt.Lease.Token, Name, job.TrainingKey) is null)
        {
            return false;
        }

        attempt.Iteration = (await ledger.ReadWeights(job.Trial, job.TrainingKey))?.Payload[0] ?? 0;
        return true;
    }

    private async Task<bool> Train(Attempt attempt)
    {
        (string id, FencingToken token) = (attempt.Lease.Assignment.Trial, attempt.Lease.Token);
        if (attempt.Lease.Cancellation.IsCancellationRequested)
        {
            await ledger.Requeue(id, token);
            return false;
        }

        int iteration = (++attempt.Iteration).Value;
        switch (attempt.Lease.Assignment.Settings.Seed, iteration)
        {
            case (KillsAtOnce, 1) or (KillsLater, Iterations):
                (State, Culprit) = (Fate.CrashedByTrial, IsDeclaredDead ? null : id);
                return true;
            case (Throws, _):
                await ledger.RecordFailure(id, token, "It throws.");
                return false;
            case (_, Iterations):
                if (await ledger.Finish(id, token, new TrialResult($"{token}", 0, 0, 0, 0), [Iterations]))
                {
                    Finished.Add((id, token));
                }

                return false;
            case var _ when iteration % CheckpointEvery == 0:
                attempt.Lease.HasCheckpointed = await ledger.SaveCheckpoint(id, token, [(byte)iteration]);
                return attempt.Lease.HasCheckpointed;
            default:
                return true;
        }
    }

    private sealed class Attempt(SlotLease lease)
    {
        public SlotLease Lease => lease;

        public int? Iteration { get; set; }

        public bool HasEnded { get; set; }
    }
}
