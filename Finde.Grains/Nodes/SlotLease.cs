using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace Finde.Grains.Nodes;

/// <summary>
/// One attempt's hold on a slot, and its progress. The trial's thread writes it, and reports read it.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "Stop may race with the attempt's end, and the source has no timer to release."
)]
internal sealed class SlotLease(Assignment assignment, FencingToken token, string device)
{
    /// <summary>The pace is that of the last one to two of these periods.</summary>
    private const int PaceSeconds = 30;

    /// <summary>
    /// A single batch's loss is noisy, so the one shown is a moving average in which the latest has this weight.
    /// </summary>
    private const double LossWeight = 0.1;

    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();

    /// <summary>The pace is measured from the first of these marks, which move up every half minute.</summary>
    private (int Iteration, long Time) _start;
    private (int Iteration, long Time) _nextStart;
    private long _latest;
    private double? _loss;

    public Assignment Assignment => assignment;

    public FencingToken Token => token;

    public string Device => device;

    public CancellationToken Cancellation => _stop.Token;

    public Task Released => _released.Task;

    public int Attempt { get; set; }

    public int Iteration { get; private set; }

    public bool HasCheckpointed { get; set; }

    public string? Trouble { get; set; }

    /// <summary>Asks the attempt to save a checkpoint and hand the trial back.</summary>
    public void Stop() => _stop.Cancel();

    public void MarkReleased() => _released.SetResult();

    /// <summary>Records progress. The first call of an attempt has no loss.</summary>
    public void Advance(int iteration, double? loss)
    {
        lock (_gate)
        {
            Iteration = iteration;
            _latest = Stopwatch.GetTimestamp();
            if (loss is null || Stopwatch.GetElapsedTime(_nextStart.Time, _latest).TotalSeconds > PaceSeconds)
            {
                _start = loss is null ? (iteration, _latest) : _nextStart;
                _nextStart = (iteration, _latest);
            }

            _loss = (1 - LossWeight) * (_loss ?? loss) + LossWeight * loss;
        }
    }

    public RunningTrial Describe(string node)
    {
        lock (_gate)
        {
            double? rate =
                Iteration > _start.Iteration && _latest > _start.Time
                    ? (Iteration - _start.Iteration) * (double)Stopwatch.Frequency / (_latest - _start.Time)
                    : null;
            return new RunningTrial(
                assignment.Trial,
                assignment.Sweep,
                assignment.Label,
                node,
                assignment.Slot,
                device,
                Attempt,
                Iteration,
                assignment.Settings.LastIteration,
                _loss,
                rate,
                HasCheckpointed,
                Trouble
            );
        }
    }
}
