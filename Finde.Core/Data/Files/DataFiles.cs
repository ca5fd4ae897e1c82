using Finde.Core.Data.Files.Fields;
using Finde.Core.Data.Files.Reshaping;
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

    /// <summary>Squares and products of larger values, or of steps further from 1, would overflow.</summary>
    private const double MaxMagnitude = 1e100;

    public static Measurements Read(string[] paths, ReadOptions options)
    {
        Validate(options);

        // The sizes come first, so that too much is refused before anything is parsed.
        string[] files = [.. paths.SelectMany(Expand).Distinct()];
        var limits = new ReadLimits();
        Array.ForEach(files, file => FileFormats.CountBytes(file, limits));

        (RawTable Table, ColumnRoles Roles)? first = null;
        List<Series> series = [];
        List<string> warnings = [];
        string? timeName = null;
        foreach (
            RawTable table in files
                .SelectMany(file => FileFormats.Read(file, options, limits))
                .SelectMany(table => Reshape(table, options))
        )
        {
            ColumnRoles roles = ColumnRoles.Assign(table, options);
            first ??= (table, roles);
            roles = roles with { State = InOrder(table, roles.State, first.Value.Roles.State, first.Value.Table) };
            Timing timing = Timing.Of(table, roles, options);
            timeName ??= timing.Name;
            List<Series> own = new SeriesSplitter(table, timing.Roles, timing.Dt, options.SeriesLength).Split();
            series.AddRange(own);
            if (own.Count == 1 && table.Field is null)
            {
                Turns.Warn(table, roles);
            }
            if (
                own is [var only]
                && options.SeriesLength is null
                && StackedRuns.Warning(only, hasTime: roles.Time is not null) is { } stacked
            )
            {
                table.Warnings.Add(stacked);
            }

            string prefix = files.Length > 1 ? $"{Path.GetFileName(table.Origin)}: " : "";
            warnings.AddRange(table.Warnings.Select(warning => prefix + warning));
        }

        (RawTable top, ColumnRoles topRoles) = first ?? throw new InputException("No data file was given.");
        if (series.Exists(IsOutOfRange))
        {
            throw top.Error(
                "it has a value beyond 1e100, or a time step beyond 1e±100. "
                    + "If that stands for a missing value, leave the field empty."
            );
        }

        string[] columns = [.. topRoles.State.Select(column => column.Name!)];
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(paths.Length == 1 ? paths[0] : files[0]));
        var data = new Measurements(Path.GetFileName(path).Printable(), columns, series)
        {
            Warnings = [.. warnings.Distinct()],
            TimeColumn = timeName,
            Origin = new Provenance(paths, options),
            Layout = top.Layout,
        };
        string[]? Named(string? list) =>
            list is null
                ? null
                : [.. ColumnRoles.Chosen(top, ConditionFinder.Naming(list)).Select(column => column.Name!)];

        string[]? parameters = Named(options.Parameters);
        string[] inputs = Named(options.Inputs) ?? [];
        data = options.Velocities ? EstimatedVelocities.AddTo(data.WithConditions(parameters, inputs)) : data;
        bool namesConditions = parameters is [_, ..] || inputs.Length > 0;
        GridKind? grid = namesConditions ? options.Grid ?? GridKind.None : options.Grid;
        return GridFinder.Apply(data, top.Field, grid).WithConditions(parameters, inputs);
    }

    private static IEnumerable<RawTable> Reshape(RawTable table, ReadOptions options)
    {
        ColumnRoles.Prepare(table);
        return table.Field is not null
            ? [table]
            : SideBySideRuns.Split(table, options).Select(run => LongTable.Widen(run, options));
    }

    private static void Validate(ReadOptions options)
    {
        if (options.SeriesLength < 2 || options.SeriesWidth < 1)
        {
            throw new InputException("--series-length must be 2 or more, and --series-width 1 or more.");
        }
        if (options.TimeAxis is < 1 or > 2)
        {
            throw new InputException("--time-axis must be 1 or 2.");
        }

        if (options.Dt is <= 0 or double.NaN or double.PositiveInfinity)
        {
            throw new InputException("--dt must be a number above zero.");
        }
    }

    private static bool IsOutOfRange(Series series) =>
        series.States.Any(value => Math.Abs(value) > MaxMagnitude)
        || series.Intervals.Any(step => step is < 1 / MaxMagnitude or > MaxMagnitude);

    /// <summary>The files that a file's name, a folder or a pattern stands for.</summary>
    private static IEnumerable<string> Expand(string path)
    {
        bool isFolder = Directory.Exists(path);
        bool isPattern = !File.Exists(path) && Path.GetFileName(path).AsSpan().ContainsAny('*', '?');
        if (!isFolder && !isPattern)
        {
            return [path];
        }

        string? folder = isFolder ? path : Path.GetDirectoryName(Path.GetFullPath(path));
        string[] all = Directory.Exists(folder)
            ? Directory.GetFiles(folder, isFolder ? "*" : Path.GetFileName(path))
            : [];
        string[] files = [.. all.Where(MayBeData).Order(StringComparer.Ordinal)];
        return files.Length > 0 ? files : throw new InputException($"{path} has no data files.");
    }

    private static bool MayBeData(string file)
    {
        string name = Path.GetFileName(file).ToLowerInvariant();
        bool isHidden = name is ['.' or '~', ..];
        bool isNotice =
            name.StartsWith("readme", StringComparison.Ordinal) || name.StartsWith("licen", StringComparison.Ordinal);
        return !isHidden && !isNotice && !OtherExtensions.Contains(Path.GetExtension(name));
    }

    /// <summary>A later file's state, in the order of the first file's.</summary>
    private static Column[] InOrder(RawTable table, Column[] state, Column[] wanted, RawTable first)
    {
        if (state.Select(column => column.Name).SequenceEqual(wanted.Select(column => column.Name)))
        {
            return state;
        }

        Column? Named(string? name, StringComparison comparison) =>
            Array.Find(state, column => string.Equals(column.Name, name, comparison));

        Column? Match(Column model) =>
            Named(model.Name, StringComparison.Ordinal) ?? Named(model.Name, StringComparison.OrdinalIgnoreCase);

        static string Names(Column[] columns) => columns.Select(column => column.Name!).ToArray().Abbreviated();

        Column[] matched = [.. wanted.Select(Match).OfType<Column>()];
        if (matched.Length != wanted.Length || state.Length != wanted.Length)
        {
            string cause = $"its columns ({Names(state)}) are not those of {first.Origin} ({Names(wanted)}).";
            throw table.Error($"{cause} Choose the shared ones with --state.").NamingFlags();
        }

        return matched;
    }
}
