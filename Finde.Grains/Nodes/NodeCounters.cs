using System.Diagnostics.Metrics;
using Finde.Core.Trials;

namespace Finde.Grains.Nodes;

/// <summary>
/// The counters on a silo's dashboard page and in its metrics. Queued counts the whole cluster; the others count this
/// silo since it started.
/// </summary>
internal sealed class NodeCounters
{
    /// <summary>The dashboard shows the instruments of this meter alone.</summary>
    public const string MeterName = "Microsoft.Orleans";

    private long _finished;
    private long _diverged;

    public NodeCounters(IMeterFactory meters, SlotTable slots)
    {
        Meter meter = meters.Create(MeterName);
        meter.CreateObservableGauge("finde-slots", () => (long)slots.Report().Info.UsableSlots.Length);
        meter.CreateObservableGauge("finde-gpus-out", () => (long)slots.Report().Info.Faults.Count);
        meter.CreateObservableGauge("finde-trials-queued", () => (long)Queued);
        meter.CreateObservableGauge("finde-trials-running", () => (long)slots.Busy);
        meter.CreateObservableGauge("finde-trials-finished", () => Interlocked.Read(ref _finished));
        meter.CreateObservableGauge("finde-trials-diverged", () => Interlocked.Read(ref _diverged));
        meter.CreateObservableGauge("finde-iterations-per-second", () =>
            Math.Round(slots.Report().Running.Sum(trial => trial.IterationsPerSecond ?? 0), 1)
        );
    }

    public int Queued { get; set; }

    public void Count(TrialResult result) =>
        Interlocked.Increment(ref result.Divergence is null ? ref _finished : ref _diverged);
}
