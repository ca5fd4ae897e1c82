using Finde.Core.Trials;

namespace Finde.Tests.Support;

/// <summary>Keeps what a trial tells it.</summary>
internal sealed class Recorder(Action<int>? onIteration = null) : ITrialObserver
{
    public List<byte[]> Checkpoints { get; } = [];

    public List<byte[]> Drafts { get; } = [];

    public List<string> Warnings { get; } = [];

    public static TrialResult Run(TrialSettings settings) =>
        new TrialRunner(TimeProvider.System).Run(settings, Training.Cpu, null, new Recorder(), default).Result;

    public void Progress(int iteration, double? loss) => onIteration?.Invoke(iteration);

    public void Save(byte[] checkpoint) => Checkpoints.Add(checkpoint);

    public void OfferDraft(byte[] checkpoint) => Drafts.Add(checkpoint);

    public void Warn(string message) => Warnings.Add(message);
}
