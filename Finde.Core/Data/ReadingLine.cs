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
        string?[] parts =
        [
            Invariant($"{data.Trajectories.Rows} rows in {data.Whole.Series.Count} series"),
            time + TimeSteps.Of(data.Trajectories).Describe(),
            data.Grid?.Describe() ?? Named("state", data.StateColumns),
            Named("parameters", data.Parameters),
            Named("inputs", data.Inputs),
        ];
        return $"{data.Name}: {string.Join("; ", parts.OfType<string>())}.".Printable();
    }
}
