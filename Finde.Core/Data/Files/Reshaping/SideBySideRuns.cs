using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Reshaping;

/// <summary>Runs that stand side by side, as lab kits export them. Each becomes a table of its own.</summary>
internal static partial class SideBySideRuns
{
    public static List<RawTable> Split(RawTable table, ReadOptions options)
    {
        Part[][]? runs =
            options.SeriesWidth is { } width ? ByWidth(table, width)
            : options.State is null || !NamesColumns(table, options.State) ? ByLabel(table) ?? ByRepeatedNames(table)
            : null;
        return runs is null ? [table] : [.. runs.Select(run => ToTable(table, run)).Where(run => run.Rows > 0)];
    }

    /// <summary>Whoever names columns as the file does wants those, and no runs.</summary>
    private static bool NamesColumns(RawTable table, string state) =>
        new Dialect(',', false)
            .Split(state)
            .All(name => int.TryParse(name, out _) || table.Columns.Count(column => column.Name == name) == 1);

    /// <summary>Any columns that are left over stand first, and belong to every run.</summary>
    private static Part[][] ByWidth(RawTable table, int width)
    {
        int shared = table.Columns.Count % width;
        if (table.Columns.Count < width || shared > 1)
        {
            throw table
                .Error(
                    Invariant(
                        $"its {table.Columns.Count} columns are not runs of {width}, after at most one that they "
                    ) + Invariant($"share. Check --series-width.")
                )
                .NamingFlags();
        }

        Column[][] runs =
        [
            .. table
                .Columns.Skip(shared)
                .Chunk(width)
                .Select(Column[] (run) => [.. table.Columns.Take(shared), .. run]),
        ];
        return [.. runs.Select(run => run.Zip(runs[0], (column, first) => new Part(column, first.Name)).ToArray())];
    }

    /// <summary>By words such as "Run #2" in the names. A column without them belongs to every run.</summary>
    private static Part[][]? ByLabel(RawTable table)
    {
        static string Label(Column column) => RunLabel().Match(column.Name ?? "").Groups["label"].Value;
        static Part Unlabelled(Column column) =>
            new(column, column.Name is null ? null : RunLabel().Replace(column.Name, " ", 1).Trim());
        string[] labels = [.. table.Columns.Select(Label).Where(label => label.Length > 0).Distinct()];
        if (labels.Length < 2)
        {
            return null;
        }

        Part[][] runs =
        [
            .. labels.Select(label =>
                table
                    .Columns.Where(column => Label(column) is var own && (own == label || own == ""))
                    .Select(Unlabelled)
                    .ToArray()
            ),
        ];
        HashSet<string?> common =
        [
            .. runs.Select(run => run.Select(part => part.Name)).Aggregate((left, right) => left.Intersect(right)),
        ];
        if (!runs[0].Any(part => Label(part.Column).Length > 0 && common.Contains(part.Name)))
        {
            return null;
        }

        table.WarnOf(
            runs.SelectMany(run => run).Where(part => !common.Contains(part.Name)).Select(part => part.Column),
            "is not in every run, and was left out."
        );
        return
        [
            .. runs.Select(run =>
                Array.ConvertAll(Array.FindAll(run, part => common.Contains(part.Name)), part =>
                    part with
                    {
                        Name = part.Name is "" ? "x" : part.Name,
                    }
                )
            ),
        ];
    }

    /// <summary>
    /// By blocks of columns that each begin with a time. With the same times they may as well be bodies that were
    /// tracked together, so they stay one state, and the doubt is named.
    /// </summary>
    private static Part[][]? ByRepeatedNames(RawTable table)
    {
        static string Stem(Column column) => Numbering().Replace(column.Key, "");
        int[] starts =
        [
            .. table
                .Columns.Index()
                .Where(column => column.Item.Name is not null && TimeColumn.IsName(Stem(column.Item).Split(' ')[^1]))
                .Select(column => column.Index),
        ];
        if (
            starts is not [0, > 1 and var width, ..]
            || !starts.SequenceEqual(starts.Select((_, run) => run * width))
            || table.Columns.Count > starts.Length * width
        )
        {
            return null;
        }

        // The empty column between two blocks is not there after the last.
        Column[][] blocks =
        [
            .. table
                .Columns.Chunk(width)
                .Select(block =>
                    Array.FindAll(block, column => column.Name is not null || !column.Values.All(double.IsNaN))
                ),
        ];
        string[] Stems(Column[] block) => [.. block.Select(column => Stem(column).Split(' ')[^1])];
        if (
            !blocks.All(block =>
                Stems(block).SequenceEqual(Stems(blocks[0])) && TimeColumn.Steps(block[0], null).Sum(Math.Sign) > 0
            )
        )
        {
            return null;
        }

        if (blocks.All(block => block[0].Values.SequenceEqual(blocks[0][0].Values)))
        {
            table.Warnings.Add(
                Invariant($"The columns repeat in blocks with the same times, which were read as one state. If they ")
                    + Invariant($"are separate runs, give --series-width {width}.")
            );
            return null;
        }

        table.Warnings.Add(
            Invariant($"The columns repeat in {blocks.Length} blocks with times of their own, which were read as ")
                + Invariant($"separate runs.")
        );
        string?[] names = [.. blocks[0].Select(column => column.Name)];
        names[0] = TimeColumn.IsName(names[0]!) ? names[0] : "time";
        return [.. blocks.Select(block => block.Zip(names, (column, name) => new Part(column, name)).ToArray())];
    }

    /// <summary>A shorter run leaves empty cells at its end.</summary>
    private static RawTable ToTable(RawTable table, Part[] run)
    {
        int length = table.Rows;
        while (
            length > 0 && run.Count(part => !double.IsNaN(part.Column.Values[length - 1])) <= (run.Length > 1 ? 1 : 0)
        )
        {
            length--;
        }

        int[] rows = [.. Enumerable.Range(0, length)];
        RawTable own = table.Derive([.. run.Select(part => part.Column.Select(rows, part.Name))], rows);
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

    private sealed record Part(Column Column, string? Name);
}
