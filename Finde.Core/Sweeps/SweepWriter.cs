using System.Text.Json;
using Finde.Core.Data;
using Finde.Core.Serialization;
using Finde.Core.Sources;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Text;
using Finde.Core.Tuning;

namespace Finde.Core.Sweeps;

/// <summary>
/// Writes a plan back as a sweep file with every setting spelled out, so that it gives the same trials even if a
/// recipe's defaults change.
/// </summary>
internal static class SweepWriter
{
    /// <summary>Stands for several files, since a list of them would be an axis.</summary>
    private const string Folder = "FOLDER";

    public static string Write(SweepPlan plan)
    {
        static PlannedCell Asked(PlannedCell cell) =>
            cell.Search is { } search ? cell with { Settings = search.Template } : cell;

        SearchSettings? search = plan
            .Cells.Select(cell => cell.Search?.Settings)
            .FirstOrDefault(found => found is not null);
        return Write(plan with { Cells = [.. plan.Cells.Select(Asked)] }, search);
    }

    /// <summary>The winners of its searches as a plain sweep. Null while there are none.</summary>
    public static string? WriteWinners(SweepPlan plan)
    {
        PlannedCell[] decided = [.. plan.Cells.Where(cell => cell.Search?.Winner is not null)];
        return decided.Length == 0 ? null : Write(plan with { Cells = decided }, search: null);
    }

    private static string Write(SweepPlan plan, SearchSettings? search)
    {
        string[] searched = [.. search?.Overridden ?? []];
        string[][] cells = [.. plan.Cells.Select(cell => Lines(cell, searched))];
        string[] shared = cells.Aggregate((common, cell) => [.. common.Intersect(cell)]);

        // At the top level, the key grid holds the blocks.
        shared = [.. shared.Where(entry => !entry.StartsWith("grid:", StringComparison.Ordinal))];

        // Cells that differ in k alone make one block.
        IEnumerable<string> own = cells.Select(cell =>
            string.Concat(cell.Except(shared).Select(entry => entry + ", "))
        );
        var blocks = own.Zip(plan.Cells).GroupBy(cell => cell.First, cell => cell.Second.Settings.K);
        IEnumerable<string> grid = blocks.Select(block => $"  - {{ {block.Key}k: {Numbers([.. block])} }}");
        IEnumerable<string> comments = plan.Cells.SelectMany(Comments).Distinct();
        IEnumerable<string> searchBlock = search is null ? [] : SearchBlock.Write(search);
        return string.Join(
            '\n',
            [.. comments, $"name: {Text(plan.Name)}", .. shared, "grid:", .. grid, .. searchBlock, ""]
        );
    }

    private static string[] Lines(PlannedCell cell, string[] searched)
    {
        var entries = Entries(cell).Where(entry => entry.Value is not null && !searched.Contains(entry.Name));
        return [.. entries.Select(entry => $"{entry.Name}: {entry.Value}")];
    }

    private static IEnumerable<string> Comments(PlannedCell cell)
    {
        if (cell.Origin is not { } origin)
        {
            yield break;
        }

        yield return $"# The numbers in {cell.Settings.Dataset} have the hash {cell.Settings.Data.Content}.";
        if (origin.Paths.Length > 1)
        {
            string files = string.Join(", ", origin.Paths).Printable();
            yield return $"# For {Folder}, name one that holds just these, in this order: {files}";
        }
    }

    private static IEnumerable<(string Name, string? Value)> Entries(PlannedCell cell) =>
        [
            (
                Setting.Dataset.Name,
                Text(
                    cell.Origin?.Paths switch
                    {
                        null => cell.Settings.Dataset,
                        [var path] => path,
                        _ => Folder,
                    }
                )
            ),
            .. cell.Origin is { } origin ? Entries(origin.Options) : [],
            (Setting.From.Name, Text(cell.Settings.From)),
            (Setting.Base.Name, cell.Settings.Base.Word()),
            (Setting.Variant.Name, cell.Settings.Variant.Word()),
            (
                Setting.Seeds.Name,
                cell.Seeds is [var single] ? FormattableString.Invariant($"[{single}]")
                : cell.Seeds is [] ? null
                : Numbers(cell.Seeds)
            ),
            // A setting that the trial does not use was cleared to zero.
            .. Setting.Resolved.Select(setting =>
                (
                    setting.Name,
                    setting.Get!(cell.Settings) switch
                    {
                        0 or 0.0 when setting.Name != "data-seed" && setting != Setting.ValidationSeries => null,
                        KnownInvariants.None when cell.NotApplicable is null => null,
                        string text => Text(text),
                        var value => ValueKind.Format(value),
                    }
                )
            ),
        ];

    private static (string, string?)[] Entries(ReadOptions reading) =>
        [
            ("time", Text(reading.Time)),
            ("dt", reading.Dt is { } dt ? ValueKind.Format(dt) : null),
            ("series", Text(reading.Series)),
            ("state", Text(reading.State)),
            ("parameters", Text(reading.Parameters)),
            ("inputs", Text(reading.Inputs)),
            ("velocities", reading.Velocities ? "true" : null),
            (
                "decimal",
                reading.DecimalComma switch
                {
                    true => "comma",
                    false => "point",
                    null => null,
                }
            ),
            ("time-axis", reading.TimeAxis is { } axis ? ValueKind.Format(axis) : null),
            ("by", Text(reading.By)),
            ("transpose", reading.Transpose ? "true" : null),
            ("series-length", reading.SeriesLength is { } length ? ValueKind.Format(length) : null),
            ("series-width", reading.SeriesWidth is { } width ? ValueKind.Format(width) : null),
            ("array", Text(reading.Arrays)),
            ("grid", reading.Grid?.ToString().ToLowerInvariant()),
            ("encoding", Text(reading.Encoding)),
            ("clock", reading.MinutesAndSeconds is { } inMinutes ? Text(inMinutes ? "mm:ss" : "hh:mm") : null),
        ];

    /// <summary>A JSON string is a YAML one too.</summary>
    private static string? Text(string? text) =>
        text is null || (text.Length > 0 && text[0] != '-' && text.All(c => char.IsAsciiLetterOrDigit(c) || c == '-'))
            ? text
            : JsonSerializer.Serialize(text, Json.Indented);

    private static string Numbers(int[] values) =>
        values.Length == 1 ? ValueKind.Format(values[0])
        : values.SequenceEqual(Enumerable.Range(values[0], values.Length))
            ? FormattableString.Invariant($"{values[0]}..{values[^1]}")
        : $"[{string.Join(", ", values)}]";
}
