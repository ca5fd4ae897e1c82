using Finde.Core.Text;

namespace Finde.Client.Display;

internal static class Terminal
{
    public static bool OutputIsStyled =>
        !Console.IsOutputRedirected && !IsDumb && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public static bool ErrorIsLive => !Console.IsErrorRedirected && !IsDumb;

    /// <summary>When piped, COLUMNS or else 80.</summary>
    public static int OutputWidth =>
        !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth
        : int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), out int columns) && columns > 0 ? columns
        : 80;

    private static bool IsDumb => Environment.GetEnvironmentVariable("TERM") == "dumb";

    public static IEnumerable<string> Wrap(string text, int margin = 0) =>
        text.Wrap(Math.Min(OutputWidth, 100) - margin);
}
