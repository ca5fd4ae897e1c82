using Finde.Core.Trials;

namespace Finde.Benchmarks;

/// <summary>Real training, slowed so that a small trial lasts long enough to meet a fault.</summary>
internal sealed class PacedRunner(TimeSpan perIteration) : ITrialRunner
{
    private readonly TrialRunner _real = new(TimeProvider.System);

    public (TrialResult Result, byte[] Model) Run(
        TrialSettings settings,
        string device,
        byte[]? checkpoint,
        ITrialObserver observer,
        CancellationToken cancellation
    ) => _real.Run(settings, device, checkpoint, new Pacer(observer, perIteration), cancellation);

    /// <summary>With no observer within, it hears nothing.</summary>
    public sealed class Pacer(ITrialObserver? observer = null, TimeSpan pause = default) : ITrialObserver
    {
        public void Progress(int iteration, double? loss)
        {
            observer?.Progress(iteration, loss);
            Thread.Sleep(pause);
        }

        public void Save(byte[] checkpoint) => observer?.Save(checkpoint);

        public void OfferDraft(byte[] checkpoint) => observer?.OfferDraft(checkpoint);

        public void Warn(string message) => observer?.Warn(message);
    }
}
