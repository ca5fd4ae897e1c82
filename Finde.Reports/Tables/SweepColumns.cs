using Finde.Core.Sweeps;

namespace Finde.Reports.Tables;

/// <summary>The settings that have columns of their own in a sweep's records.</summary>
internal static class SweepColumns
{
    public static IEnumerable<string> Searched(SweepTable table) =>
        table
            .Cells.SelectMany(cell => cell.Search?.Candidates.FirstOrDefault()?.Settings.Keys.AsEnumerable() ?? [])
            .Distinct();

    /// <summary>An axis that is searched too holds the cell's own value, which only a start point takes.</summary>
    public static IEnumerable<(string Heading, string Name)> Axes(SweepTable table)
    {
        HashSet<string> searched = [.. Searched(table)];
        IEnumerable<string> names = table.Cells.SelectMany(cell => cell.Axes.Keys).Distinct();
        return names.Select(name => (searched.Contains(name) ? $"start_{name}" : name, name));
    }
}
