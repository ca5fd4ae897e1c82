using Finde.Core.Data;
using static System.FormattableString;

namespace Finde.Reports.Figures;

/// <summary>Measurements as they were read: each column over time, with a colour for each series.</summary>
internal static class ReadingFigure
{
    private const int MaxColumns = 24;
    private const int MaxSeries = 12;

    /// <summary>About a panel's width in pixels.</summary>
    private const int Buckets = 400;

    public static Figure Draw(Measurements data)
    {
        Series[] shown = [.. data.Whole.Series.Take(MaxSeries)];
        Chart Panel(string name, int column) =>
            new(
                name,
                data.TimeColumn ?? "time",
                "",
                [.. shown.Select((series, index) => new Curve(null, Palette.Nth(index), Extremes(series, column)))]
            );
        int columns = Math.Min(MaxColumns, data.Columns.Count);
        string caption =
            Invariant(
                $"{columns} of {data.Columns.Count} columns, and {shown.Length} of {data.Whole.Series.Count} series, "
            ) + Invariant($"each from its own start.");
        return new Figure("reading", caption, [.. data.Columns.Take(MaxColumns).Select(Panel)]);
    }

    /// <summary>The lowest and the highest point of each stretch, so that no spike or jump is thinned away.</summary>
    private static (double X, double Y)[] Extremes(Series series, int column) =>
        [
            .. series
                .Times()
                .Zip(series.Column(column))
                .Chunk(series.Steps / Buckets + 1)
                .SelectMany(stretch =>
                    new[] { stretch.MinBy(point => point.Second), stretch.MaxBy(point => point.Second) }
                        .Distinct()
                        .Order()
                ),
        ];
}
