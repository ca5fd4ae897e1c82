using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Grains.Scheduling;

/// <summary>A silo as the scheduler knows it: its latest report, and the trials sent to it since.</summary>
internal sealed class NodeState(NodeReport report)
{
    /// <summary>Long enough for a silo that has just joined to become known. It doubles with each failure.</summary>
    private const double FirstRestSeconds = 0.25;

    /// <summary>A silo that has recovered is not left idle for longer.</summary>
    private const double MaxRestSeconds = 30;

    private DateTimeOffset _restEnd;

    public NodeReport Report { get; set; } = report;

    public long ReportedAt { get; set; }

    /// <summary>How many calls to start a trial it has left unanswered in a row.</summary>
    public int UnansweredStarts { get; private set; }

    public HashSet<PendingTrial> Trials { get; } = [];

    public string Device(int slot) => Report.Info.Slots[slot];

    public bool IsGpu(int slot) => Device(slot) != Training.Cpu;

    public IEnumerable<int> Slots =>
        Enumerable.Range(0, Report.Info.Slots.Length).Where(slot => !Report.Info.Faults.ContainsKey(Device(slot)));

    /// <summary>A silo may report and yet not hear. It then rests, so that its trials go to the others.</summary>
    public void RecordStart(bool answered, DateTimeOffset now)
    {
        double rest = answered ? 0 : Math.Min(Math.ScaleB(FirstRestSeconds, UnansweredStarts), MaxRestSeconds);
        UnansweredStarts = answered ? 0 : UnansweredStarts + 1;
        _restEnd = now.AddSeconds(rest);
    }

    public bool IsResting(DateTimeOffset now) => now < _restEnd;

    public int[] FreeSlots()
    {
        int[] taken = [.. Occupants().Select(occupant => occupant.Slot).Distinct()];
        return taken.Length >= Report.Info.MaxBusy ? [] : [.. Slots.Except(taken)];
    }

    /// <summary>For each busy slot, how long its trial still has to train.</summary>
    public Dictionary<int, double> SecondsLeft()
    {
        Dictionary<int, double> left = [];
        foreach ((int slot, PendingTrial? trial, _, double done) in Occupants())
        {
            left[slot] = trial?.Needs.Seconds((1 - done) * trial.Work, Report.Info, Device(slot)) ?? 0;
        }

        return left;
    }

    /// <summary>How many trials the slot's device has.</summary>
    public int Load(int slot) => OnDeviceOf(slot).Count();

    /// <summary>
    /// A crash takes every trial on a silo with it, so a trial's last attempt decides whether it is to blame: that
    /// starts only when every other trial has saved a checkpoint, and nothing else starts until it has saved one or
    /// ended. A trial that needs a whole device's memory shares it with none.
    /// </summary>
    public bool CanStart(PendingTrial trial, int slot)
    {
        IEnumerable<Occupant> unproven = Occupants().Where(occupant => !occupant.HasCheckpointed);
        bool blursBlame = unproven.Any(occupant => trial.IsOnLastAttempt || occupant.Trial?.IsOnLastAttempt == true);
        bool sharesMemory = OnDeviceOf(slot)
            .Any(occupant => trial.NeedsWholeDevice || occupant.Trial?.NeedsWholeDevice == true);
        return !blursBlame && !sharesMemory;
    }

    private IEnumerable<Occupant> OnDeviceOf(int slot) =>
        Occupants().Where(occupant => Device(occupant.Slot) == Device(slot));

    private IEnumerable<Occupant> Occupants()
    {
        Dictionary<string, PendingTrial> known = Trials.ToDictionary(trial => trial.Id);
        foreach (RunningTrial running in Report.Running)
        {
            double done = Math.Min(1, running.Iteration / Math.Max(1.0, running.Iterations));
            yield return new(running.Slot, known.GetValueOrDefault(running.Id), running.HasCheckpointed, done);
        }

        foreach (PendingTrial trial in Trials.Where(trial => trial.InFlight is not null))
        {
            yield return new(trial.InFlight!.Slot, trial, HasCheckpointed: false);
        }
    }

    /// <param name="Trial">Null for one that no open sweep wants.</param>
    private sealed record Occupant(int Slot, PendingTrial? Trial, bool HasCheckpointed, double Done = 0);
}
