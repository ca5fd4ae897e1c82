using Finde.CommandLine;
using Finde.Grains.Sweeps;

namespace Finde.Client.Display;

/// <summary>For a <see cref="CallingProgram"/>, which draws the progress itself.</summary>
internal sealed class JsonView : IProgressView
{
    public void WriteLine(string line) => CallingProgram.Send("notice", line);

    public void Show(SweepStatus status)
    {
        (int ended, int total) = ProgressText.Steps(status);
        double underWay = status.Running.Sum(trial => Math.Min(1, (double)trial.Iteration / trial.Iterations));
        double done = Math.Min(total, ended + underWay);
        CallingProgram.Send("progress", ProgressText.Summary(status), ("done", done), ("total", total));
    }
}
