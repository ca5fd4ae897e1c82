using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Finde.Client.Display;

/// <summary>
/// For a terminal: a bar for the sweep and one for each running trial, redrawn in place. No text is read as markup.
/// </summary>
internal sealed class LiveView(IAnsiConsole console, LiveDisplayContext context) : IProgressView
{
    private const int BarWidth = 12;

    public static Task<T> Run<T>(Func<IProgressView, Task<T>> action)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(Console.Error),
                Ansi = AnsiSupport.Yes,
                Interactive = InteractionSupport.Yes,
            }
        );
        return console.Live(Text.Empty).AutoClear(true).StartAsync(context => action(new LiveView(console, context)));
    }

    public void WriteLine(string line) => console.Write(new Text(line + "\n"));

    public void Show(SweepStatus status)
    {
        RunningTrial[] shown = [.. status.Running.Take(Math.Max(1, console.Profile.Height - 4))];
        (int done, int total) = ProgressText.Steps(status);
        List<IRenderable> lines =
        [
            Line((double)done / Math.Max(1, total), Color.Green, ProgressText.Summary(status)),
            .. Columns
                .Align(shown.Select(ProgressText.Running))
                .Zip(shown, (text, trial) => Line((double)trial.Iteration / trial.Iterations, Color.Blue, text)),
        ];
        if (shown.Length < status.Running.Length)
        {
            lines.Add(new Text($"and {status.Running.Length - shown.Length} more"));
        }

        context.UpdateTarget(new Rows(lines));
    }

    private Paragraph Line(double share, Color colour, string text)
    {
        int filled = (int)(Math.Min(share, 1) * BarWidth);
        int room = Math.Max(0, console.Profile.Width - BarWidth - 2);
        return new Paragraph()
            .Append(new string('█', filled), colour)
            .Append(new string('░', BarWidth - filled), Color.Grey)
            .Append(" " + text[..Math.Min(text.Length, room)]);
    }
}
