using System.Text.Json;
using Finde.Core.Data;
using Finde.Core.Systems;

namespace Finde.Core.Sweeps;

/// <summary>Writes a plan back as a sweep file with every setting spelled out, so that it gives the same trials even if a recipe's defaults change.</summary>
internal static class SweepWriter
{
    public static string Write(SweepPlan plan)
    {
        (string[] Entries, int K)[] cells = [.. plan.Cells.Select(cell => (Entries(cell).Where(entry => entry.Value is not null).Select(entry => $"{entry.Name}: {entry.Value}").ToArray(), cell.Settings.K))];
        string[] shared = cells.Skip(1).Aggregate(cells[0].Entries, (common, cell) => [.. common.Intersect(cell.Entries)]);
        IEnumerable<string> blocks = cells.GroupBy(cell => string.Concat(cell.Entries.Except(shared).Select(entry => entry + ", ")), cell => cell.K)
            .Select(block => $"  - {{ {block.Key}k: {Numbers([.. block])} }}");
        IEnumerable<string> files = plan.Cells.Where(cell => cell.Settings.Data.Content is not null).Select(cell => $"# The numbers in {cell.Settings.Dataset} have the hash {cell.Settings.Data.Content}.").Distinct();
        return string.Join('\n', [.. files, $"name: {Text(plan.Name)}", .. shared, "grid:", .. blocks, ""]);
    }

    private static IEnumerable<(string Name, string? Value)> Entries(PlannedCell cell) =>
    [
        (Setting.Dataset.Name, Text(cell.Settings.Dataset)),
        .. cell.Reading is { } reading ? Entries(reading) : [],
        (Setting.Base.Name, cell.Settings.Base.Word()),
        (Setting.Variant.Name, cell.Settings.Variant.Word()),
        (Setting.Seeds.Name, cell.Seeds is [var lone] ? FormattableString.Invariant($"[{lone}]") : cell.Seeds is [] ? null : Numbers(cell.Seeds)),

        // A setting that the trial does not use was cleared to zero.
        .. Setting.Resolved.Select(setting => (setting.Name, setting.Get!(cell.Settings) switch
        {
            0 or 0.0 when setting.Name != "data-seed" => null,
            KnownInvariants.None => null,
            string text => Text(text),
            var value => ValueKind.Format(value),
        })),
    ];

    private static (string, string?)[] Entries(ReadOptions reading) =>
    [
        ("time", Text(reading.Time)),
        ("dt", reading.Dt is { } dt ? ValueKind.Format(dt) : null),
        ("series", Text(reading.Series)),
        ("state", Text(reading.State)),
        ("velocities", reading.Velocities ? "true" : null),
        ("decimal", reading.DecimalComma switch { true => "comma", false => "point", null => null }),
        ("time-axis", reading.TimeAxis is { } axis ? ValueKind.Format(axis) : null),
    ];

    /// <summary>A JSON string is a YAML one too.</summary>
    private static string? Text(string? text) => text is null || (text.Length > 0 && text[0] != '-' && text.All(c => char.IsAsciiLetterOrDigit(c) || c == '-')) ? text : JsonSerializer.Serialize(text, Json.Indented);

    private static string Numbers(int[] values) => values.Length == 1 ? ValueKind.Format(values[0])
        : values.SequenceEqual(Enumerable.Range(values[0], values.Length)) ? FormattableString.Invariant($"{values[0]}..{values[^1]}")
        : $"[{string.Join(", ", values)}]";
}
