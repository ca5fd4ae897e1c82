using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Fields;
using Finde.Core.Data.Files.Reshaping;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Reads files as one dataset.</summary>
internal static partial class DataFiles
{
    /// <summary>Squares and products of larger values, or of steps further from 1, would overflow.</summary>
    private const double MaxMagnitude = 1e100;

    public static Measurements Read(string[] paths, ReadOptions options)
    {
        options.Validate();
        string[] files = [.. paths.SelectMany(Expand).Distinct()];
        var advice = new Advice(files, options, (some, advised) => Join(paths, some, advised));
        try
        {
            Measurements data = Join(paths, files, options);
            data.Warnings = [.. data.Warnings.Select(warning => advice.Vet(warning, data))];
            return data;
        }
        catch (InputException error) when (error.Message.Contains(" --", StringComparison.Ordinal))
        {
            throw new InputException(advice.VetRefusal(error.Message)).NamingFlags();
        }
    }

    private static Measurements Join(string[] paths, string[] files, ReadOptions options)
    {
        // The sizes come first, so that too much is refused before anything is parsed. A trial comes after that.
        var limits = new ReadLimits();
        Array.ForEach(options.IsTrial ? [] : files, file => FileFormats.CountBytes(file, limits));
        IEnumerable<RawTable> tables = files
            .SelectMany(file => FileFormats.Read(file, options, limits))
            .SelectMany(table => Reshape(table, options));

        (RawTable Table, ColumnRoles Roles)? first = null;
        List<Series> series = [];
        List<string> warnings = [];
        foreach (RawTable table in tables)
        {
            ColumnRoles own = ColumnRoles.Assign(table, options);
            first?.Table.Explain(Guess.Series, files.Length > 1 ? "by file" : "by table", "there are several");
            first ??= (table, own);
            own = own with { State = InOrder(table, own.State, first.Value.Roles.State, first.Value.Table) };
            series.AddRange(new SeriesSplitter(table, own).Split(options));
            string prefix = files.Length > 1 ? $"{Path.GetFileName(table.Origin)}: " : "";
            warnings.AddRange(table.Warnings.Select(warning => prefix + warning));
        }

        (RawTable top, ColumnRoles roles) = first ?? throw new InputException("No data file was given.");
        if (series.Exists(IsOutOfRange))
        {
            const string Cause = "it has a value beyond 1e100, or a time step beyond 1e±100.";
            throw top.Error($"{Cause} If that stands for a missing value, leave the field empty.");
        }

        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(paths.Length == 1 ? paths[0] : files[0]));
        var data = new Measurements(Path.GetFileName(path).Printable(), Names(roles.State), series)
        {
            Warnings = [.. warnings.Distinct()],
            TimeColumn = roles.Timing.Name,
            Origin = new Provenance(paths, options),
            Layout = top.Layout,
            Guesses = [.. top.Guesses],
        };
        string[]? parameters = options.Parameters is null ? null : Names(roles.Parameters);
        string[] inputs = Names(roles.Inputs);
        data = options.Velocities ? EstimatedVelocities.AddTo(data.WithConditions(parameters, inputs)) : data;
        bool namesConditions = parameters is [_, ..] || inputs.Length > 0;
        GridKind? grid = namesConditions ? options.Grid ?? GridKind.None : options.Grid;
        return GridFinder.Apply(data, top.Field, grid).WithConditions(parameters, inputs);
    }

    private static IEnumerable<RawTable> Reshape(RawTable table, ReadOptions options)
    {
        ShortHeader.Align(table, options);
        DateParts.Join(table, options);
        SplitSeconds.Join(table, options);
        ClockColumns.JoinCalendar(table.Columns);
        return table.Field is not null
            ? [table]
            : SideBySideRuns.Split(table, options).Select(run => LongTable.Widen(run, options));
    }

    private static string[] Names(Column[] columns) => Array.ConvertAll(columns, column => column.Name!);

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
        string pattern = isFolder ? "*" : Path.GetFileName(path);
        string[] all = Directory.Exists(folder) ? Directory.GetFiles(folder, pattern) : [];
        string[] files = [.. all.Where(file => !NotData().IsMatch(Path.GetFileName(file)))];
        return files.Length > 0
            ? files.Order(StringComparer.Ordinal)
            : throw new InputException($"{path} has no data files.");
    }

    /// <summary>A later file's state, in the order of the first file's.</summary>
    private static Column[] InOrder(RawTable table, Column[] state, Column[] wanted, RawTable first)
    {
        if (Names(state).SequenceEqual(Names(wanted)))
        {
            return state;
        }

        Column? Match(Column model) =>
            Array.Find(state, column => column.Name == model.Name)
            ?? Array.Find(state, column => column.Name!.Equals(model.Name, StringComparison.OrdinalIgnoreCase));

        Column[] matched = [.. wanted.Select(Match).OfType<Column>()];
        (string own, string others) = (Names(state).Abbreviated(), Names(wanted).Abbreviated());
        string cause = $"its columns ({own}) are not those of {first.Origin} ({others}).";
        return matched.Length == wanted.Length && state.Length == wanted.Length
            ? matched
            : throw table.Error($"{cause} Choose the shared ones with --state.");
    }

    /// <summary>What a folder may hold beside its data: hidden files, notices, pictures and programs.</summary>
    [GeneratedRegex(
        @"^([.~]|readme|licen)|\.(md|json|ya?ml|xml|html|pdf|png|jpe?g|svg|py|ipynb|m|r|log|ini)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NotData();
}
