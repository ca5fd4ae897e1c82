namespace Finde.Core.Data.Files;

/// <summary>Joins a date that is spread over columns of numbers: the year, the month, and any finer parts.</summary>
internal static class DateParts
{
    /// <summary>Smaller years are counted from a simulation's start, and follow no calendar.</summary>
    private const int FirstYear = 1000;

    /// <summary>From the coarsest. A part counts only if all those before it are there.</summary>
    private static readonly Part[] Parts =
    [
        new(["year", "yr", "yy", "yyyy"], FirstYear, 9999),
        new(["month", "mon", "mo", "mm"], 1, 12),
        new(["day", "dy", "dd"], 1, 31, TimeSpan.SecondsPerDay),
        new(["hour", "hr", "hh"], 0, 24, TimeSpan.SecondsPerHour),
        new(["minute", "min", "mn", "mm"], 0, 60, TimeSpan.SecondsPerMinute),
        new(["second", "sec", "ss"], 0, 61, Seconds: 1),
    ];

    /// <summary>Whether the table has them down to the day.</summary>
    public static bool AreIn(RawTable table) => Find(table) is [_, _, _, ..];

    public static void Join(RawTable table, ReadOptions options)
    {
        List<Column> columns = Find(table);
        TimeParts.Join(table, columns, row => SecondsSinceEpoch(columns, row), options);
    }

    /// <summary>Empty if a column with a part's name has values that are not that part's.</summary>
    private static List<Column> Find(RawTable table)
    {
        List<Column> found = [];
        foreach (Part part in Parts)
        {
            if (table.Columns.Except(found).FirstOrDefault(part.IsIn) is not { } column)
            {
                break;
            }

            found.Add(column);
        }

        bool areValid = found.Zip(Parts).All(pair => pair.First.Values.All(pair.Second.Allows));
        return areValid ? found : [];
    }

    private static double SecondsSinceEpoch(List<Column> columns, int row)
    {
        double year = columns[0].Values[row];
        double month = columns[1].Values[row];
        if (double.IsNaN(year + month))
        {
            return double.NaN;
        }

        double seconds = (new DateTime((int)year, (int)month, 1) - DateTime.UnixEpoch).TotalSeconds;
        for (int i = 2; i < columns.Count; i++)
        {
            seconds += (columns[i].Values[row] - Parts[i].Least) * Parts[i].Seconds!.Value;
        }

        return seconds;
    }

    /// <param name="Seconds">Its length. Null if the calendar decides that, and the part must then be whole.</param>
    private sealed record Part(string[] Names, int Least, int Greatest, double? Seconds = null)
    {
        public bool IsIn(Column column) => column.Kind == ColumnKind.Number && Names.Contains(column.Key);

        public bool Allows(double value) =>
            double.IsNaN(value)
            || (value >= Least && value <= Greatest && (Seconds is not null || double.IsInteger(value)));
    }
}
