namespace Finde.Core.Trials;

/// <summary>For a trial that nobody watches, and that keeps no checkpoints.</summary>
internal sealed class Unobserved : ITrialObserver
{
    public void Progress(int iteration, double? loss) { }

    public void Save(byte[] checkpoint) { }

    public void OfferDraft(byte[] checkpoint) { }

    public void Warn(string message) { }
}
