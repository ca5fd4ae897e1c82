using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Fields;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>A file of arrays.</summary>
/// <param name="Format">In words.</param>
internal sealed record ArrayFile(string Origin, string Format)
{
    public const string NumPy = "NumPy";
    public const string Matlab = "MATLAB";
}

/// <summary>Decides how the arrays of one file belong together.</summary>
internal static partial class ArrayLayout
{
    /// <summary>An array this many times as long as a square one is the data.</summary>
    private const int DataToParameterRatio = 10;

    private const int MaxNamedSingly = 4;

    public static List<RawTable> ToTables(ArrayFile file, List<NumericArray> arrays, ReadOptions options)
    {
        arrays = [.. arrays.SelectMany(array => array.RealParts())];

        // Groups named as runs are series. Each also has what stands outside them, such as the times.
        ILookup<bool, NumericArray> inRun = arrays.ToLookup(array => IsRunName(array.Group));
        IGrouping<string, NumericArray>[] runs = [.. inRun[true].GroupBy(array => array.Group)];
        if (runs.Length < 2)
        {
            return OfOneGroup(file, arrays, options);
        }

        return
        [
            .. runs.SelectMany(run =>
                    OfOneGroup(
                        file,
                        [.. run.Select(array => array with { Name = array.Leaf }), .. inRun[false]],
                        options
                    )
                )
                .Select(table => table with { Layout = Invariant($"{file.Format}, {runs.Length} groups") }),
        ];
    }

    private static bool IsRunName(string group) =>
        group.Length > 0 && SeriesName().IsMatch(group[(group.LastIndexOf('/') + 1)..]);

    private static List<RawTable> OfOneGroup(ArrayFile file, List<NumericArray> arrays, ReadOptions options)
    {
        NumericArray[] times = arrays.Count > 1 ? [.. arrays.Where(array => IsTime(array, options.Time))] : [];
        NumericArray? time = times.FirstOrDefault();

        // An array that came along for its name, such as x, can only be coordinates, and never a part of the state.
        NumericArray[] unasked =
        [
            .. arrays.Where(array =>
                !ArrayChoice.WasAskedFor(array.Name, options)
                && FieldArrays.IsCoordinateName(array.Leaf)
                && array != time
            ),
        ];
        arrays = [.. arrays.Except(unasked)];
        IEnumerable<NumericArray> coordinates = unasked.Where(array => array.Squeezed().Shape.Length == 1);
        if (
            FieldArrays.Find(file.Origin, [.. arrays.Except(times), .. coordinates], time?.Shape[0], options) is
            { } field
        )
        {
            return WithLeftovers(OfField(file, field, time, options), arrays.Except([.. field.Used, .. times]));
        }

        NumericArray[] data = FindTrajectories(
            [.. arrays.Where(array => array.Group == "" || !times.Contains(array))],
            time
        );
        if (data.Select(array => array.Group).Distinct().Count() == 1)
        {
            arrays = [.. arrays.Except(data)];
            data = [.. data.Select(array => array with { Name = array.Leaf })];
        }
        if (data.Length == 0)
        {
            return arrays.Find(array => array.Unread is not null)?.Unread is { } refusal ? throw refusal : [];
        }

        int? timeLength = time?.Shape[0];
        int? timeAxis = options.TimeAxis ?? (options.Transpose ? 2 : null);
        ArrayView Orient(NumericArray array)
        {
            NumericArray paged = file.Format == ArrayFile.Matlab ? ArrayView.PagesAsSeries(array, timeLength) : array;
            bool mayBeColumn = data.Length > 1 && !options.Transpose && !SeriesName().IsMatch(array.Leaf);
            return ArrayView.Of(file.Origin, paged, timeLength, mayBeColumn, timeAxis);
        }

        ArrayView[] views = [.. data.Select(Orient)];
        if ((AreSeries(views) ? views[0].Columns : views.Sum(view => (long)view.Columns)) > ReadLimits.MaxColumns)
        {
            string cause = Invariant($"it has more than the limit of {ReadLimits.MaxColumns} columns.");
            const string Advice = "If time is the other axis, give --time-axis. If it is a field, give --grid.";
            throw new InputException($"{file.Origin}: {cause} {Advice}").NamingFlags();
        }

        List<RawTable> tables = AreSeries(views)
            ? [.. views.Select(view => Join(file, [view], time, options))]
            : [Join(file, views, time, options)];
        tables[0].Warnings.AddRange(Doubts(views, isJoined: tables.Count == 1, options));

        return WithLeftovers(tables, arrays.Except(data).Except(times));
    }

    private static List<RawTable> OfField(ArrayFile file, FieldArrays field, NumericArray? time, ReadOptions options)
    {
        ArrayView[] views =
        [
            .. field.Components.Select(array =>
                ArrayView.Of(file.Origin, array, null, mayBeColumn: false, timeAxis: 2)
            ),
        ];
        bool areSeries = AreSeries(views);
        if (!areSeries && views.Length > ReadLimits.MaxFieldComponents)
        {
            string cause = Invariant(
                $"its field has more than the limit of {ReadLimits.MaxFieldComponents} components."
            );
            throw new InputException($"{file.Origin}: {cause} --array chooses among them.").NamingFlags();
        }

        List<RawTable> tables = areSeries
            ? [.. views.Select(view => Join(file, [view], time, options))]
            : [Join(file, views, time, options)];
        tables.ForEach(table => table.Field = areSeries ? field.Shape with { Components = ["u"] } : field.Shape);
        tables[0].Warnings.AddRange(field.Doubt is null ? [] : [field.Doubt]);
        return tables;
    }

    /// <summary>Takes the step from the arrays that are no part of the state, and warns of the others.</summary>
    private static List<RawTable> WithLeftovers(List<RawTable> tables, IEnumerable<NumericArray> leftovers)
    {
        ILookup<bool, NumericArray> isStep = leftovers.ToLookup(array => array.Leaf == "dt");
        double? dt = isStep[true].FirstOrDefault(array => array.Values is [> 0])?.Values[0];
        tables.ForEach(table => table.Dt = dt);
        string[] unused = [.. isStep[false].Select(array => array.Name.Quoted())];
        tables[0]
            .Warnings.AddRange(
                unused.Length > MaxNamedSingly
                    ? [$"These arrays are no trajectories, and were left out: {unused.Abbreviated(".")}"]
                    : unused.Select(name => $"The array {name} is no trajectory, and was left out.")
            );

        return tables;
    }

    /// <summary>A capital T is a temperature, unless the user names it. Simulink calls the time tout, and solve_ivp t_eval.</summary>
    public static bool IsTimeName(string name) =>
        name != "T"
        && (
            TimeColumn.IsName(name)
            || name.ToLowerInvariant()
                is "tout"
                    or "tt"
                    or "ts"
                    or "tspan"
                    or "t_eval"
                    or "tgrid"
                    or "t_grid"
                    or "t-coordinate"
        );

    private static bool IsTime(NumericArray array, string? named) =>
        array.Shape.Length == 1
        && (named is null ? IsTimeName(array.Leaf) : array.Name == named || array.Leaf == named);

    private static IEnumerable<string> Doubts(ArrayView[] views, bool isJoined, ReadOptions options)
    {
        // Time × body × coordinate is how N-body codes store positions.
        bool mayBeBodies =
            views[0] is { Array.Shape.Length: 3, Series: > 1 } first
            && first.StepStride > first.SeriesStride
            && (views.Length > 1 || first.Columns == 3);
        if (mayBeBodies && isJoined && options.By is null)
        {
            yield return "The second axis was read as separate series. "
                + "If it counts one system's bodies, give --by body.";
        }
        if (isJoined && views.Length > 1 && views.Any(view => view.Array.Shape.Length > 1))
        {
            string joined = views.Select(view => view.Array.Description).ToArray().Abbreviated();
            yield return $"The state joins several arrays: {joined}. --array chooses among them.";
        }

        if (Array.Find(views, view => view is { Array.Shape.Length: 2, Series: > 1 }) is { } stacked)
        {
            string name = stacked.Array.Name.Quoted();
            yield return $"Each row of {name} was read as a series. If each is a variable, give --transpose.";
        }
    }

    /// <summary>Scalars, short lists and small matrices beside the trajectories are parameters.</summary>
    private static NumericArray[] FindTrajectories(List<NumericArray> arrays, NumericArray? time)
    {
        NumericArray[] candidates =
        [
            .. arrays.Where(array => array != time && array.Values.Length > 1 && array.Shape.Length > 0),
        ];
        int longest = candidates.SelectMany(array => array.Shape).DefaultIfEmpty().Max();

        bool RunsInTime(NumericArray array) =>
            time is not null
                ? array.Shape.Contains(time.Shape[0])
                : array.Shape.Length > 1 || array.Shape[0] == longest;

        NumericArray[] timed = [.. candidates.Where(RunsInTime)];
        return [.. timed.Where(array => !IsParameterMatrix(array, timed))];
    }

    /// <summary>Whether the arrays are series of one state, rather than its columns.</summary>
    private static bool AreSeries(ArrayView[] views)
    {
        bool haveOneState = views.All(view => view.Array.Shape.Length > 1 && view.Columns == views[0].Columns);
        bool differInLength = views.Any(view => view.Steps != views[0].Steps || view.Series != views[0].Series);
        return views.Length > 1
            && haveOneState
            && (differInLength || views.All(view => SeriesName().IsMatch(view.Array.Leaf)));
    }

    /// <summary>Small and square, beside a much longer array.</summary>
    private static bool IsParameterMatrix(NumericArray array, NumericArray[] all) =>
        array.Shape is [var rows, var columns]
        && rows == columns
        && rows < DataSplit.MinRows
        && Array.Exists(all, other => other.Shape.Max() >= DataToParameterRatio * rows);

    /// <summary>The arrays side by side, with the series one below another.</summary>
    private static RawTable Join(ArrayFile file, ArrayView[] views, NumericArray? time, ReadOptions options)
    {
        int series = views[0].Series;
        int steps = views[0].Steps;
        var table = new RawTable(file.Origin, Invariant($"{file.Format}, {series} series × {steps} times"), []);
        if (
            views.Any(view => view.Series != series || view.Steps != steps)
            || (time is not null && time.Shape[0] != steps)
        )
        {
            IEnumerable<NumericArray> arrays = views.Select(view => view.Array).Append(time).OfType<NumericArray>();
            string shapes = arrays.Select(array => array.Description).ToArray().Abbreviated();
            NumericArray largest = views.MaxBy(view => view.Array.Values.Length)!.Array;
            NumericArray? rising = arrays.FirstOrDefault(array =>
                array != largest
                && array.Shape is [var length]
                && largest.Shape.Contains(length)
                && array.Values.Zip(array.Values.Skip(1)).All(pair => pair.First < pair.Second)
            );
            string advice =
                time is null && rising is not null
                    ? $"If one is the time, name it, as in --time {rising.Name.Printable()}."
                    : $"Choose among them, as in --array {largest.Name.Printable()}.";
            throw table.Error($"its arrays do not fit together: {shapes}. {advice}").NamingFlags();
        }

        bool isOneTable =
            views is [{ Array.Shape.Length: > 1 }]
            && (file.Format == ArrayFile.NumPy || time is null || SeriesName().IsMatch(views[0].Array.Leaf));
        foreach (ArrayView view in views)
        {
            table.Columns.AddRange(Enumerable.Range(0, view.Columns).Select(i => view.ToColumn(i, named: !isOneTable)));
        }

        if (time is not null)
        {
            string name = options.Time ?? (TimeColumn.IsName(time.Leaf) ? time.Leaf : "time");
            table.Columns.Add(
                new ArrayView(time with { Name = name }, series, steps, 1, 0, 1, 0).ToColumn(0, named: true)
            );
        }

        if (options.By is not null && series > 1)
        {
            IEnumerable<int> rows = Enumerable.Range(0, series * steps);
            table.Columns.Add(Column.Of(ColumnKind.Number, options.By, rows.Select(row => row / steps + 1.0)));
            if (time is null)
            {
                table.Columns.Add(Column.Of(ColumnKind.Number, "row", rows.Select(row => (double)(row % steps))));
            }
        }

        table.SeriesStarts.UnionWith(Enumerable.Range(1, series - 1).Select(index => index * steps));
        return table;
    }

    [GeneratedRegex(
        @"^((arr|run|series|traj|trajectory|trial|orbit|episode|sim|simulation|experiment|data)s?)?[_ -]?\d+$|(^|_)(train|test|val|valid|validation)($|[_\d])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SeriesName();
}
