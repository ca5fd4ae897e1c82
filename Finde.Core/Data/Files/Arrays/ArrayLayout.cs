using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Binary;
using Finde.Core.Data.Files.Fields;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Arrays;

/// <summary>Decides how the arrays of one file belong together.</summary>
internal static partial class ArrayLayout
{
    /// <summary>An array this many times as long as a square one is the data.</summary>
    private const int DataToParameterRatio = 10;

    private const int MaxNamedSingly = 4;

    public static List<RawTable> ToTables(ArrayFile file, List<NumericArray> arrays, ReadOptions options)
    {
        arrays = NumberedRuns.Regroup(arrays);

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
        // Beside coordinates, a column or a row is a vector, as it always is in MATLAB.
        if (arrays.Exists(FieldArrays.IsCoordinate))
        {
            arrays = arrays.ConvertAll(array => array.Squeezed() is { Shape.Length: 1 } vector ? vector : array);
        }

        TimeVector? found = TimeVector.Find(arrays, options);
        NumericArray? time = found?.Times;

        // Each group may have its own copy of the times.
        List<NumericArray> rest = arrays.FindAll(array =>
            array != time && !(array.Group is not "" && TimeVector.IsNamed(array, options))
        );
        FieldArrays? field = FieldArrays.Find(file.Origin, rest, time, options);
        NumericArray[] used = field?.Used ?? FindTrajectories(rest, time);
        if (used.Length == 0)
        {
            return [];
        }

        // Every column of such a field is a point of its grid, so none may be taken for the time.
        bool hasStep = (options.Dt ?? TimeVector.StatedStep(rest)) is not null;
        if (field?.Shape.Spacings is [not null, ..] && time is null && !hasStep)
        {
            const string Advice = "Save them beside it as t, or give the time between rows with --dt STEP.";
            throw new InputException($"{file.Origin}: no array holds the times of its field. {Advice}").NamingFlags();
        }

        HashSet<string> groups = [.. used.Select(array => array.Group)];
        if (arrays.Except(rest).FirstOrDefault(own => groups.Contains(own.Group) && Differ(own, time!)) is { } other)
        {
            string cause = $"the times {time!.Name.Quoted()} and {other.Name.Quoted()} differ.";
            string advice = $"Choose one group, as in --array {other.Group.Printable()}.";
            throw new InputException($"{file.Origin}: {cause} {advice}").NamingFlags();
        }

        List<RawTable> tables = field is null
            ? OfState(file, used, time, options)
            : OfField(file, field, time, options);
        tables[0].Warnings.AddRange(found?.Doubt is { } doubt ? [doubt] : []);
        return WithLeftovers(tables, rest.Except(used));
    }

    /// <summary>One group may hold several kinds of time, but two groups are one state only if their clocks agree.</summary>
    private static bool Differ(NumericArray own, NumericArray time) =>
        own.Group != time.Group && own.Leaf == time.Leaf && !own.Values.SequenceEqual(time.Values);

    private static List<RawTable> OfState(ArrayFile file, NumericArray[] data, NumericArray? time, ReadOptions options)
    {
        if (data.DistinctBy(array => array.Group).Count() == 1)
        {
            data = [.. data.Select(array => array with { Name = array.Leaf })];
        }

        int? timeAxis = options.TimeAxis ?? (options.Transpose ? 2 : null);
        ArrayView Orient(NumericArray array)
        {
            NumericArray paged = file.Format == ArrayFile.Matlab ? ArrayView.PagesAsSeries(array, time) : array;
            bool mayBeColumn = data.Length > 1 && !options.Transpose && !SeriesName().IsMatch(array.Leaf);
            return ArrayView.Of(file.Origin, paged, time, mayBeColumn, timeAxis);
        }

        ArrayView[] views = [.. data.Select(Orient)];
        ReadLimits.CheckColumns(
            file.Origin,
            AreSeries(views) ? views[0].Width : views.Sum(view => view.Width),
            "If time is the other axis, give --time-axis. If it is a field, give --grid."
        );
        List<RawTable> tables = AreSeries(views)
            ? [.. views.Select(view => Join(file, [view], time, options))]
            : [Join(file, views, time, options)];
        tables[0].Warnings.AddRange(Doubts(views, isJoined: tables.Count == 1, options));
        return tables;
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
    public static List<RawTable> WithLeftovers(List<RawTable> tables, IEnumerable<NumericArray> leftovers)
    {
        double? dt = TimeVector.StatedStep(leftovers);
        tables.ForEach(table => table.Dt = dt);
        NumericArray[] unused =
        [
            .. leftovers.Where(array => array is { Leaf: not "dt", IsCompanion: false, IsScale: false }),
        ];
        string[] names = [.. unused.Select(array => array.Name.Quoted())];
        IEnumerable<string> each = unused.Select(array =>
            $"The array {array.Name.Quoted()} {array.Unread?.Reason ?? "is no trajectory"}, and was left out."
        );
        string all = $"These arrays are no trajectories, and were left out: {names.Abbreviated(".")}";
        tables[0].Warnings.AddRange(unused.Length > MaxNamedSingly ? [all] : each);
        return tables;
    }

    private static IEnumerable<string> Doubts(ArrayView[] views, bool isJoined, ReadOptions options)
    {
        // Nothing is in doubt about an axis that the file names as the runs.
        if (views[0].Array.Axes.Any(views[0].Array.CountsRuns))
        {
            yield break;
        }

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

        if (!isJoined && views.Select(view => view.Array.Group.Quoted()).Distinct().ToArray() is [_, _, ..] groups)
        {
            yield return $"The arrays in {groups.Abbreviated()} were all read as series. --array chooses among them.";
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
            .. arrays.Where(array => array is { Values.Length: > 1, IsCompanion: false, IsScale: false }),
        ];
        int longest = candidates.SelectMany(array => array.Shape).DefaultIfEmpty().Max();

        bool RunsInTime(NumericArray array) =>
            time is not null ? array.AxesAlong(time).Length > 0 : array.Shape.Length > 1 || array.Shape[0] == longest;

        NumericArray[] timed = [.. candidates.Where(RunsInTime)];
        return [.. timed.Where(array => !IsParameterMatrix(array, timed))];
    }

    /// <summary>Whether the arrays are series of one state, rather than its columns.</summary>
    private static bool AreSeries(ArrayView[] views)
    {
        bool haveOneState = views.All(view => view.Array.Shape.Length > 1 && view.Width == views[0].Width);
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

            // A rising vector that is not clearly the time may be a grid's axis, so none is singled out.
            string choice = $"Choose among them, as in --array {largest.Name.Printable()}.";
            bool lacksTime = time is null && arrays.Any(array => array.Shape.Length == 1);
            string advice = lacksTime ? $"{choice} If one holds the times, name it with --time." : choice;
            throw table.Error($"its arrays do not fit together: {shapes}. {advice}").NamingFlags();
        }

        bool isOneTable =
            views is [{ Array.Shape.Length: > 1 }]
            && (file.Format == ArrayFile.NumPy || time is null || SeriesName().IsMatch(views[0].Array.Leaf));
        table.Columns.AddRange(views.SelectMany(view => view.ToColumns(named: !isOneTable)));
        table.Columns.AddRange(time is null ? [] : [TimeVector.ToColumn(time, series, options)]);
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
