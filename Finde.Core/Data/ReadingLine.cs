using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data;

/// <summary>How some measurements were read, in one sentence, so that a misread is seen.</summary>
internal static class ReadingLine
{
    public static string Of(Measurements data)
    {
        static string? Named(string role, IReadOnlyList<string> columns) =>
            columns.Count > 0 ? $"{role} {columns.Abbreviated()}" : null;

        string time = data.TimeColumn is { } column ? $"time {column} in " : "";
        int series = data.Whole.Series.Count;
        string[] splits = [.. data.Guesses.Where(guess => guess.Subject == Guess.Series).Select(guess => guess.Choice)];
        string split = series > 1 && splits.Length > 0 ? $", {string.Join(" and ", splits)}" : "";
        string?[] parts =
        [
            Invariant($"{data.Trajectories.Rows} rows in {series} series{split}"),
            time + TimeSteps.Of(data.Trajectories).Describe(),
            data.Grid?.Describe() ?? Named("state", data.StateColumns),
            Named("parameters", data.Parameters),
            Named("inputs", data.Inputs),
        ];
        return $"{data.Name}: {string.Join("; ", parts.OfType<string>())}.".Printable();
    }
}
