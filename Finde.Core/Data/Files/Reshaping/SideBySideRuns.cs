using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Reshaping;

/// <summary>Runs that stand side by side, as lab kits export them. Each becomes a table of its own.</summary>
internal static partial class SideBySideRuns
{
    public static List<RawTable> Split(RawTable table, ReadOptions options)
    {
        Choice<Column[][]>? found =
            options.SeriesWidth is { } width ? ByWidth(table, width).Because("--series-width gives their width")
            : options.State is not null && NamesColumns(table, options.State) ? null
            : ByLabel(table).Because("their names tell them apart") ?? ByTimes(table).Because("each has its own times");
        if (found is not var (runs, evidence))
        {
            return [table];
        }

        table.Explain(Guess.Series, "by blocks of columns", evidence);
        return [.. runs.Select(run => ToTable(table, run)).Where(run => run.Rows > 0)];
    }

    /// <summary>Whoever names columns as the file does wants those, and no runs.</summary>
    private static bool NamesColumns(RawTable table, string state) =>
        ColumnLookup
            .Items(state)
            .All(name => int.TryParse(name, out _) || table.Columns.Count(column => column.Name == name) == 1);

    /// <summary>Any columns that are left over stand first, and belong to every run.</summary>
    private static Column[][] ByWidth(RawTable table, int width)
    {
        int shared = table.Columns.Count % width;
        if (table.Columns.Count < width || shared > 1)
        {
            string cause = Invariant($"its {table.Columns.Count} columns are not runs of {width},");
            throw table.Error($"{cause} after at most one that they share. Check --series-width.");
        }

        IEnumerable<Column[]> blocks = table.Columns.Skip(shared).Chunk(width);
        return NamedAlike([.. blocks.Select(block => table.Columns.Take(shared).Concat(block).ToArray())]);
    }

    /// <summary>By words such as "Run #2" in the names. A column without them belongs to every run.</summary>
    private static Column[][]? ByLabel(RawTable table)
    {
        static string Label(Column column) => RunLabel().Match(column.Name ?? "").Groups["label"].Value;
        static string? Unlabelled(Column column) =>
            column.Name is null ? null
            : RunLabel().Replace(column.Name, " ", 1).Trim() is [_, ..] rest ? rest
            : "x";

        ILookup<string, Column> labelled = table.Columns.Where(column => Label(column) != "").ToLookup(Label);
        bool IsInAll(Column column) => labelled.All(run => run.Select(Unlabelled).Contains(Unlabelled(column)));

        if (labelled.Count < 2 || !labelled.First().Any(IsInAll))
        {
            return null;
        }

        Column[] odd = [.. labelled.SelectMany(run => run).Where(column => !IsInAll(column))];
        table.WarnOf(odd, "is not in every run, and was left out.");
        IEnumerable<Column> Of(string label) =>
            table.Columns.Except(odd).Where(column => Label(column) is var own && (own == label || own == ""));

        return [.. labelled.Select(run => Of(run.Key).Select(column => column.Renamed(Unlabelled(column))).ToArray())];
    }

    /// <summary>
    /// By blocks of columns that each begin with a time. With the same times they may as well be bodies that were
    /// tracked together, so they stay one state, and the doubt is named.
    /// </summary>
    private static Column[][]? ByTimes(RawTable table)
    {
        static string Stem(Column column) => Numbering().Replace(column.Key, "").Split(' ')[^1];
        static bool IsTime(Column column) => TimeColumn.IsName(Stem(column));

        // The empty column between two blocks is not there after the last.
        static Column[] Filled(Column[] block) =>
            Array.FindAll(block, column => column.Name is not null || !column.Values.All(double.IsNaN));

        int width = table.Columns.FindIndex(1, IsTime);
        if (width < 2 || !IsTime(table.Columns[0]))
        {
            return null;
        }

        Column[][] blocks = [.. table.Columns.Chunk(width).Select(Filled)];
        bool IsRun(Column[] block) =>
            block.Select(Stem).SequenceEqual(blocks[0].Select(Stem)) && block[0].Steps().Sum(Math.Sign) > 0;

        if (!blocks.All(IsRun))
        {
            return null;
        }

        bool shareTimes = blocks.All(block => block[0].Values.SequenceEqual(blocks[0][0].Values));
        string reading = shareTimes
            ? Invariant($"the same times, and were read as one state. If they are runs, give --series-width {width}.")
            : "times of their own, and were read as separate runs.";
        table.Warnings.Add(Invariant($"The columns repeat in {blocks.Length} blocks with {reading}"));
        blocks[0][0] = TimeColumn.IsName(blocks[0][0].Key) ? blocks[0][0] : blocks[0][0].Renamed("time");
        return shareTimes ? null : NamedAlike(blocks);
    }

    private static Column[][] NamedAlike(Column[][] runs) =>
        Array.ConvertAll(runs, run => run.Zip(runs[0], (column, model) => column.Renamed(model.Name)).ToArray());

    /// <summary>A shorter run leaves empty cells at its end, in all but a time that the runs share.</summary>
    private static RawTable ToTable(RawTable table, Column[] run)
    {
        bool IsFilled(int row) => run.Count(column => !double.IsNaN(column.Values[row])) >= Math.Min(2, run.Length);

        int[] rows = [.. Enumerable.Range(0, 1 + Enumerable.Range(0, table.Rows).LastOrDefault(IsFilled, -1))];
        RawTable own = table.Derive([.. run.Select(column => column.Select(rows))], rows);
        own.SeriesStarts.UnionWith(table.SeriesStarts);
        return own;
    }

    [GeneratedRegex(
        @"[\s_:,-]*(?<!\p{L})(?<label>(run|trial|traj|trajectory|data ?set|experiment|replicate|repeat|versuch|messung|essai|ensayo)[\s_]*#?[0-9]+|latest)(?![\p{L}0-9])[\s_:,-]*",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RunLabel();

    /// <summary>What tells t from t.1, t_2 or t3.</summary>
    [GeneratedRegex(@"[._ ]?[0-9]+$")]
    private static partial Regex Numbering();
}
