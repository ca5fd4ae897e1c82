using System.Globalization;

namespace Finde.Core.Data.Files;

/// <summary>One way to write dates or times of day.</summary>
internal sealed class DateFormat(params string[] dates)
{
    private static readonly string[] TimesOfDay =
    [
        "H:mm:ss.FFFFFFF",
        "H:mm:ss,FFFFFFF",
        "H:mm",
        "h:mm:ss.FFFFFFF tt",
        "h:mm tt",
    ];
    private static readonly string[] Stopwatch = ["mm:ss.f", "mm:ss.ff", "mm:ss.fff"];

    private static readonly DateFormat[] All =
    [
        new("yyyy-M-d", "yyyy/M/d", "yyyy-M"),
        new("d.M.yyyy", "d.M.yy"),
        new("M/d/yyyy", "M/d/yy"),
        new("d/M/yyyy", "d/M/yy"),
        new("d MMM yyyy", "d-MMM-yyyy", "d-MMM-yy", "MMM d, yyyy", "d MMMM yyyy", "MMMM d, yyyy"),
        new(),
    ];

    private readonly string[] _formats =
        dates.Length == 0
            ? [.. TimesOfDay, .. Stopwatch]
            :
            [
                .. dates.SelectMany(date =>
                    TimesOfDay.SelectMany(time => new[] { $"{date} {time}K", $"{date}'T'{time}K" }).Prepend(date)
                ),
            ];

    /// <summary>The one way that reads all of the fields, or null if none does, or if day and month could be either way round.</summary>
    public static DateFormat? Of(string[] fields)
    {
        DateFormat[] fitting = [.. All.Where(clock => Array.TrueForAll(fields, field => clock.TryRead(field, out _)))];

        // Within one day, either reading gives the same intervals.
        return
            fitting.Length == 1 || (fitting.Length > 1 && fields.DistinctBy(field => field.Split(' ')[0]).Count() == 1)
            ? fitting[0]
            : null;
    }

    /// <summary>Whether a field has the look of a date or a time, without the cost of parsing it.</summary>
    public static bool Resembles(string field) =>
        field.Length >= 4
        && char.IsAsciiDigit(field[0])
        && field.All(c => char.IsAsciiDigit(c) || "-/.:,TZ+ APM".Contains(c))
        && (
            field.Contains(':')
            || field.Count(c => c == '-') == 2
            || field is [_, _, _, _, '-', _, _]
            || field.Count(c => c == '/') == 2
            || field.Count(c => c == '.') == 2
        )
        && field.Count(c => c == ',') <= (field.Contains(':') ? 1 : 0);

    /// <summary>In ticks, so that the caller can subtract the first before rounding to a double.</summary>
    public bool TryRead(ReadOnlySpan<char> field, out long ticks)
    {
        // pandas writes nanoseconds, and a tick is a hundred of them.
        if (
            field.LastIndexOf('.') is > 0 and var point
            && field[(point + 1)..] is var rest
            && (rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : rest.Length) is > 7 and var digits
        )
        {
            field = string.Concat(field[..(point + 8)], rest[digits..]);
        }

        bool read = DateTime.TryParseExact(
            field,
            _formats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault | DateTimeStyles.AllowInnerWhite,
            out DateTime time
        );
        ticks = time.Ticks;
        return read;
    }
}
