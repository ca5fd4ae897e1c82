using Finde.Core.Text;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Decides which columns are parameters and which are inputs.</summary>
internal static class ConditionFinder
{
    /// <summary>The value of --parameters that turns the guess off.</summary>
    private const string None = "none";

    /// <summary>A constant that was computed anew for each row may differ in its last bits.</summary>
    private const double RoundingShare = 1e-12;

    /// <summary>
    /// A measured parameter scatters by its noise alone. Beyond this many times that, the column really moves.
    /// </summary>
    private const double MaxScatter = 2;

    /// <param name="parameters">The columns' names. Null leaves them to the data.</param>
    public static Measurements Apply(Measurements data, IEnumerable<string>? parameters, IEnumerable<string> inputs)
    {
        int[] driven = Find(data, inputs, "--inputs");
        int[] held = parameters is null ? [.. Guess(data).Except(driven)] : Find(data, parameters, "--parameters");
        if (held.Intersect(driven).ToArray() is [var both, ..])
        {
            throw Error(data, $"{data.Columns[both].Quoted()} cannot be both a parameter and an input.");
        }

        bool leavesNoState = held.Length + driven.Length == data.Columns.Count;
        if (leavesNoState && (parameters is not null || driven.Length > 0))
        {
            throw Error(data, "--parameters and --inputs leave no column for the state.");
        }

        Conditions? conditions = leavesNoState ? null : Conditions.Of(held, driven);
        if (conditions is not null && data.Grid is not null)
        {
            throw Error(
                data,
                "a field takes no --parameters or --inputs. --grid none reads its points as plain columns."
            );
        }

        return conditions is null && data.Conditions is null ? data : data.With(conditions, Levelled(data, held));
    }

    /// <summary>The value of --parameters or --inputs, or null if it names no column.</summary>
    public static string? Naming(string? list) =>
        None.Equals(list?.Trim(), StringComparison.OrdinalIgnoreCase) ? null : list;

    /// <summary>The names in the value of --parameters or --inputs. Null if the flag was not given.</summary>
    public static string[]? Names(string? list) =>
        list is null ? null
        : Naming(list) is null ? []
        : [.. new Dialect(',', false).Split(list)];

    /// <summary>The columns that are constant in every series, and differ between them.</summary>
    private static IEnumerable<int> Guess(Measurements data)
    {
        IReadOnlyList<Series> all = data.Whole.Series;
        bool Differs(int column) => all.Any(series => !AreEqual(series[0][column], all[0][0][column]));

        return Enumerable
            .Range(0, data.Grid is null ? data.Columns.Count : 0)
            .Where(column => Differs(column) && all.All(series => IsConstant(series, column)));
    }

    private static bool AreEqual(double a, double b) => Math.Abs(a - b) <= RoundingShare * Math.Abs(a);

    private static bool IsConstant(Series series, int column) =>
        series.Column(column).All(value => AreEqual(series[0][column], value));

    private static int[] Find(Measurements data, IEnumerable<string> names, string flag)
    {
        string[] symbols = ColumnNames.Symbols(data.Columns);
        int Position(string given) =>
            Array.IndexOf([.. data.Columns, .. symbols], given) is >= 0 and int at
                ? at % symbols.Length
                : throw Error(
                    data,
                    $"{flag} {given.Quoted()} is no column's name. {Suggestion.For(given, data.Columns)}"
                );

        return [.. names.Select(Position).Distinct()];
    }

    /// <summary>The series, with each parameter at its trajectory's median.</summary>
    private static Series[] Levelled(Measurements data, int[] parameters)
    {
        int[] uneven =
        [
            .. parameters.Where(column =>
                data.Whole.Series.Any(series => series.Column(column).Distinct().Skip(1).Any())
            ),
        ];
        if (uneven.Length == 0)
        {
            return [.. data.Trajectories.Series];
        }

        double[][] levels =
        [
            .. data.Whole.Series.Select(
                (series, index) => Array.ConvertAll(uneven, column => Level(data, index, column))
            ),
        ];
        List<Series> levelled = [];
        int trajectory = -1;
        foreach (Series piece in data.Trajectories.Series)
        {
            trajectory += piece.GapBefore == 0 ? 1 : 0;
            double[] states = [.. piece.States];
            for (int at = 0; at < states.Length; at += piece.Dimension)
            {
                for (int i = 0; i < uneven.Length; i++)
                {
                    states[at + uneven[i]] = levels[trajectory][i];
                }
            }

            levelled.Add(piece with { States = states });
        }

        return [.. levelled];
    }

    private static double Level(Measurements data, int trajectory, int column)
    {
        Series series = data.Whole.Series[trajectory];
        double[] values = [.. series.Column(column)];

        // White noise scatters as much from one row to the next as over the whole series.
        double noise = values.Zip(values.Skip(1), (a, b) => b - a).RootMeanSquare() / Math.Sqrt(2);
        if (!IsConstant(series, column) && values.PopulationStandardDeviation() > MaxScatter * noise)
        {
            string cause = Invariant(
                $"{data.Columns[column].Quoted()} changes within series {trajectory + 1}, so it is no parameter."
            );
            throw Error(data, $"{cause} If it acts on the system, name it with --inputs.");
        }

        return values.Median();
    }

    private static InputException Error(Measurements data, string cause) =>
        new InputException($"{data.Name}: {cause}").NamingFlags();
}
