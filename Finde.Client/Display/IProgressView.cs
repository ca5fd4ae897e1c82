using Finde.Grains.Sweeps;

namespace Finde.Client.Display;

/// <summary>Progress on standard error.</summary>
internal interface IProgressView
{
    /// <summary>A line that stays.</summary>
    void WriteLine(string line);

    void Show(SweepStatus status);
}
