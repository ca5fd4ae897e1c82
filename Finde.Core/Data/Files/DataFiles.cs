using Finde.Core.Numerics;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Reads files as one dataset.</summary>
internal static class DataFiles
{
    /// <summary>What a folder may hold beside its data.</summary>
    private static readonly string[] OtherExtensions =
    [
        ".md",
        ".json",
        ".yaml",
        ".yml",
        ".xml",
        ".html",
        ".pdf",
        ".png",
        ".jpg",
        ".jpeg",
        ".svg",
        ".py",
        ".ipynb",
        ".m",
        ".r",
        ".log",
        ".ini",
    ];

    public static Measurements Read(string[] paths, ReadOptions options)
    {
        if (options.Dt is <= 0 or double.NaN or double.PositiveInfinity || options.TimeAxis is < 1 or > 2)
        {
            throw new InputException(
                options.TimeAxis is < 1 or > 2 ? "--time-axis must be 1 or 2." : "--dt must be a number above zero."
            );
        }

        // The sizes come first, so that too much is refused before anything is parsed.
        string[] files = [.. paths.SelectMany(Expand).Distinct()];
        var limits = new ReadLimits();
        Array.ForEach(files, file => FileFormats.CountBytes(file, limits));

        (RawTable Table, ColumnRoles Roles)? first = null;
        List<Series> series = [];
        List<string> warnings = [];
        foreach (RawTable table in files.SelectMany(file => FileFormats.Read(file, options, limits)))
        {
            ColumnRoles roles = ColumnRoles.Assign(table, options);
            first ??= (table, roles);
            series.AddRange(
                new SeriesSplitter(
                    table,
                    roles with
                    {
                        State = InOrder(table, roles.State, first.Value.Roles.State, first.Value.Table),
                    },
                    options.Dt ?? (roles.Time is null ? table.Dt : null)
                ).Split()
            );
            warnings.AddRange(
                table.Warnings.Select(warning =>
                    files.Length > 1 ? $"{Path.GetFileName(table.Origin)}: {warning}" : warning
                )
            );
        }

        (RawTable top, ColumnRoles topRoles) = first ?? throw new InputException("No data file was given.");
        string[] columns = [.. topRoles.State.Select(column => column.Name!)];
        if (
            series.Exists(one =>
                one.States.Any(value => Math.Abs(value) > 1e100)
                || one.Intervals.Any(step => step is < 1e-100 or > 1e100)
            )
        )
        {
            throw top.Error(
                "it has a value beyond 1e100, or a time step beyond 1e±100. If that stands for a missing value, leave the field empty."
            );
        }

        if (options.Velocities)
        {
            columns = [.. columns, .. columns.Select(name => ColumnNames.WithoutUnit(name) + "_dot")];
            series = WithVelocities(new Trajectories(series));
        }

        return new Measurements(
            Path.GetFileName(
                    Path.TrimEndingDirectorySeparator(Path.GetFullPath(paths.Length == 1 ? paths[0] : files[0]))
                )
                .Printable(),
            columns,
            series
        )
        {
            Warnings = [.. warnings.Distinct()],
            TimeColumn = topRoles.Time?.Name,
            Origin = new Provenance(paths, options),
            Layout = top.Layout,
        };
    }

    private static IEnumerable<string> Expand(string path)
    {
        (string? folder, string pattern) =
            Directory.Exists(path) ? (path, "*")
            : !File.Exists(path) && Path.GetFileName(path).AsSpan().ContainsAny('*', '?')
                ? (Path.GetDirectoryName(Path.GetFullPath(path)), Path.GetFileName(path))
            : (null, "");
        if (folder is null)
        {
            return [path];
        }

        string[] files = !Directory.Exists(folder)
            ? []
            :
            [
                .. Directory
                    .GetFiles(folder, pattern)
                    .Order(StringComparer.Ordinal)
                    .Where(file =>
                        Path.GetFileName(file).ToLowerInvariant() is var name
                        && name is not ['.' or '~', ..]
                        && !name.StartsWith("readme", StringComparison.Ordinal)
                        && !name.StartsWith("licen", StringComparison.Ordinal)
                        && !OtherExtensions.Contains(Path.GetExtension(name))
                    ),
            ];
        return files.Length > 0 ? files : throw new InputException($"{path} has no data files.");
    }

    /// <summary>A later file's state, in the order of the first file's.</summary>
    private static Column[] InOrder(RawTable table, Column[] state, Column[] wanted, RawTable first)
    {
        Column[] matched =
        [
            .. wanted
                .Select(model =>
                    Array.Find(state, column => column.Name == model.Name)
                    ?? Array.Find(state, column =>
                        string.Equals(column.Name, model.Name, StringComparison.OrdinalIgnoreCase)
                    )
                )
                .OfType<Column>(),
        ];
        string Names(Column[] columns) => string.Join(", ", columns.Take(12).Select(column => column.Name));
        return matched.Length == wanted.Length && state.Length == wanted.Length
            ? matched
            : throw table.Error(
                $"its columns ({Names(state)}) are not those of {first.Origin} ({Names(wanted)}). Choose the shared ones with --state."
            );
    }

    private static List<Series> WithVelocities(Trajectories positions)
    {
        int n = positions.Dimension;
        int halfWidth = Smoothing.ChooseHalfWidth(positions, Noise.Estimate(positions), positions.Moments().Deviation);
        return
        [
            .. positions.Series.Select(series =>
            {
                double[] rates = Smoothing.Fit(series, halfWidth).Rates;
                double[] states = new double[2 * rates.Length];
                for (int step = 0; step <= series.Steps; step++)
                {
                    series[step].CopyTo(states.Row(2 * step, n));
                    rates.Row(step, n).CopyTo(states.Row(2 * step + 1, n));
                }

                return series with
                {
                    States = states,
                };
            }),
        ];
    }
}
