using System.Globalization;
using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>One way to write dates or times of day.</summary>
/// <param name="Patterns">As .NET parses them.</param>
internal sealed partial record DateFormat(string[] Patterns)
{
    private static readonly string[] TimesOfDay =
    [
        "H:mm:ss.FFFFFFF",
        "H:mm:ss,FFFFFFF",
        "H:mm",
        "h:mm:ss.FFFFFFF tt",
        "h:mm tt",
    ];

    /// <summary>Times without a date, which may also be a stopwatch's.</summary>
    private static readonly DateFormat Clock = new([.. TimesOfDay, "mm:ss.f", "mm:ss.ff", "mm:ss.fff"]);

    private static readonly DateFormat[] All =
    [
        Dated("yyyy-M-d", "yyyy/M/d", "yyyy-M", "yyyy-MMM-d"),
        Dated("d.M.yyyy", "d.M.yy"),
        Dated("M/d/yyyy", "M/d/yy"),
        Dated("d/M/yyyy", "d/M/yy"),
        Dated("d MMM yyyy", "d-MMM-yyyy", "d-MMM-yy", "MMM d, yyyy", "MMM d yyyy", "d MMMM yyyy", "MMMM d, yyyy"),
        Clock,
    ];

    /// <summary>
    /// In ticks. Times are counted from one in the file, so that a double keeps their fractions of a second.
    /// </summary>
    private long Origin { get; init; }

    /// <summary>
    /// The one way that reads all of the fields, or null if none does, or if day and month could be either way round.
    /// </summary>
    public static DateFormat? Of(string[] fields)
    {
        DateFormat[] fitting =
        [
            .. All.Where(format => Array.TrueForAll(fields, field => format.Ticks(field) is not null)),
        ];

        // Within one day, either reading gives the same intervals.
        bool isOneDay = fields.DistinctBy(field => field.Split(' ')[0]).Count() == 1;
        return fitting is [var first, .. var others] && (others.Length == 0 || isOneDay)
            ? first with
            {
                Origin = first.Ticks(fields[0])!.Value,
            }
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

    public bool TryRead(ReadOnlySpan<char> field, out double seconds)
    {
        seconds = (double?)(Ticks(field) - Origin) / TimeSpan.TicksPerSecond ?? double.NaN;
        return !double.IsNaN(seconds);
    }

    /// <summary>
    /// Whether a field is two whole numbers, as 12:34 is, which may be hours and minutes or minutes and seconds.
    /// </summary>
    public static bool HasTwoParts(string field) =>
        Elapsed().Match(field) is { Success: true } match
        && !match.Groups["third"].Success
        && !match.Groups["fraction"].Success;

    private static DateFormat Dated(params string[] dates)
    {
        IEnumerable<string> times = TimesOfDay.SelectMany(time => new[] { $" {time}K", $"'T'{time}K" }).Prepend("");
        return new([.. dates.SelectMany(date => times.Select(time => date + time))]);
    }

    private long? Ticks(ReadOnlySpan<char> field)
    {
        const DateTimeStyles Styles =
            DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault | DateTimeStyles.AllowInnerWhite;
        string text = BeyondTicks().Replace(field.ToString(), "");
        return DateTime.TryParseExact(text, Patterns, CultureInfo.InvariantCulture, Styles, out DateTime time)
                ? time.Ticks
            : Patterns == Clock.Patterns && Elapsed().Match(text) is { Success: true } elapsed ? TicksOf(elapsed)
            : null;
    }

    /// <summary>
    /// A clock that runs past the day or the hour: 25:00:00, 75:00.5, or 90:00, which counts as hours.
    /// </summary>
    private static long TicksOf(Match elapsed)
    {
        decimal Part(string name) =>
            decimal.Parse("0" + elapsed.Groups[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture);

        decimal firstTwo = 60 * Part("first") + Part("second");
        bool endsInSeconds = elapsed.Groups["fraction"].Success && !elapsed.Groups["third"].Success;
        decimal seconds = (endsInSeconds ? firstTwo : 60 * firstTwo + Part("third")) + Part("fraction");
        return (long)(TimeSpan.TicksPerSecond * seconds);
    }

    [GeneratedRegex(
        @"^(?<first>[0-9]{1,6}):(?<second>[0-5][0-9])(:(?<third>[0-5][0-9]))?(?<fraction>[.,][0-9]{1,9})?$"
    )]
    private static partial Regex Elapsed();

    /// <summary>pandas writes nanoseconds, and a tick is a hundred of them.</summary>
    [GeneratedRegex(@"(?<=\.[0-9]{7})[0-9]+")]
    private static partial Regex BeyondTicks();
}
