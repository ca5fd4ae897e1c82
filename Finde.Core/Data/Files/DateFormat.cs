using System.Globalization;
using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>One way to write dates or times of day.</summary>
internal sealed partial class DateFormat(params string[] dates)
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
        new("d MMM yyyy", "d-MMM-yyyy", "d-MMM-yy", "MMM d, yyyy", "MMM d yyyy", "d MMMM yyyy", "MMMM d, yyyy"),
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

    /// <summary>
    /// The one way that reads all of the fields, or null if none does, or if day and month could be either way round.
    /// </summary>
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
    public static bool Resembles(string field)
    {
        if (
            field.Length < 4
            || !char.IsAsciiDigit(field[0])
            || !field.All(c => char.IsAsciiDigit(c) || "-/.:,TZ+ APM".Contains(c))
        )
        {
            return false;
        }

        bool hasTime = field.Contains(':');
        bool hasThreeParts = "-/.".Any(separator => field.AsSpan().Count(separator) == 2);
        bool isYearAndMonth = field is [_, _, _, _, '-', _, _];

        // A comma can only be the decimal mark of the seconds.
        return (hasTime || hasThreeParts || isYearAndMonth) && field.AsSpan().Count(',') <= (hasTime ? 1 : 0);
    }

    /// <summary>In ticks, so that the caller can subtract the first before rounding to a double.</summary>
    public bool TryRead(ReadOnlySpan<char> field, out long ticks)
    {
        const DateTimeStyles Styles =
            DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault | DateTimeStyles.AllowInnerWhite;
        bool read = DateTime.TryParseExact(
            ToWholeTicks(field),
            _formats,
            CultureInfo.InvariantCulture,
            Styles,
            out DateTime time
        );
        ticks = time.Ticks;
        return read || (dates.Length == 0 && TryElapsed(field, out ticks));
    }

    /// <summary>
    /// Whether a field is two whole numbers, as 12:34 is, which may be hours and minutes or minutes and seconds.
    /// </summary>
    public static bool HasTwoParts(string field) =>
        Elapsed().Match(field) is { Success: true } match
        && !match.Groups["third"].Success
        && !match.Groups["fraction"].Success;

    /// <summary>
    /// A clock that runs past the day or the hour: 25:00:00, 75:00.5, or 90:00, which counts as hours.
    /// </summary>
    private static bool TryElapsed(ReadOnlySpan<char> field, out long ticks)
    {
        Match match = Elapsed().Match(field.ToString());
        decimal Part(string name) =>
            match.Groups[name] is { Success: true } part
                ? decimal.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
                : 0;
        decimal firstTwo = 60 * Part("first") + Part("second");
        bool endsInSeconds = match.Groups["fraction"].Success && !match.Groups["third"].Success;
        ticks = (long)(
            TimeSpan.TicksPerSecond * ((endsInSeconds ? firstTwo : 60 * firstTwo + Part("third")) + Part("fraction"))
        );
        return match.Success;
    }

    [GeneratedRegex(
        @"^(?<first>[0-9]{1,6}):(?<second>[0-5][0-9])(:(?<third>[0-5][0-9]))?(?<fraction>[.,][0-9]{1,9})?$"
    )]
    private static partial Regex Elapsed();

    /// <summary>pandas writes nanoseconds, and a tick is a hundred of them.</summary>
    private static ReadOnlySpan<char> ToWholeTicks(ReadOnlySpan<char> field)
    {
        const int TickDigits = 7;
        int fraction = field.LastIndexOf('.') + 1;
        int end = field[fraction..].IndexOfAnyExceptInRange('0', '9');
        int digits = end >= 0 ? end : field.Length - fraction;
        return fraction > 1 && digits > TickDigits
            ? string.Concat(field[..(fraction + TickDigits)], field[(fraction + digits)..])
            : field;
    }
}
