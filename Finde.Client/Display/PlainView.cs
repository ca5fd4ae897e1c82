using Finde.Grains.Sweeps;

namespace Finde.Client.Display;

/// <summary>
/// For a pipe or a file: a line when the counts change, at most one a second, and the running trials now and then.
/// </summary>
internal sealed class PlainView(TextWriter writer, TimeProvider time) : IProgressView
{
    private static readonly TimeSpan Soonest = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Detail = TimeSpan.FromSeconds(10);

    private long _lastSummary;
    private long _lastDetail = time.GetTimestamp();
    private int _done = -1;

    public void WriteLine(string line) => writer.WriteLine(line);

    public void Show(SweepStatus status)
    {
        bool detail = time.GetElapsedTime(_lastDetail) >= Detail && status.Running.Length > 0;
        int done = ProgressText.Steps(status).Done;
        if (detail || (done != _done && time.GetElapsedTime(_lastSummary) >= Soonest))
        {
            _lastSummary = time.GetTimestamp();
            _done = done;
            WriteLine(ProgressText.Summary(status));
        }

        if (detail)
        {
            _lastDetail = time.GetTimestamp();
            Columns.Align(status.Running.Take(16).Select(ProgressText.Running), "  ").ToList().ForEach(WriteLine);
        }
    }
}
