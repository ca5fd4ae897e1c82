using System.Globalization;
using System.Text;
using Finde.Core.Formulas;
using Finde.Core.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Finde.Reports.Figures;

/// <summary>
/// Draws figures with OxyPlot, whose SVG needs neither a native library nor an installed font, so a bare silo can serve
/// it.
/// </summary>
internal static class FigureRenderer
{
    public const string Font = "Arial";

    private const int Width = 1080;
    private const int WidestPanel = 500;
    private const int PanelHeight = 300;
    private const int MaxAcross = 3;
    private const int MaxText = 44;

    /// <summary>Counts below this have labels short enough to stand close together.</summary>
    private const int MaxDenseCount = 30;

    /// <summary>Beyond this a plot's own arithmetic overflows. Such points are left out.</summary>
    private const double Largest = 1e100;

    public static (int Width, int Height) Size(Figure figure) =>
        (
            PanelsPerRow(figure) * PanelWidth(figure),
            (figure.Panels.Length + PanelsPerRow(figure) - 1) / PanelsPerRow(figure) * PanelHeight
        );

    public static void Render(Figure figure, IRenderContext surface, string font = Font)
    {
        int width = PanelWidth(figure);
        foreach ((int index, Chart chart) in figure.Panels.Index())
        {
            (int row, int column) = Math.DivRem(index, PanelsPerRow(figure));
            IPlotModel plot = Plot(chart, font);
            plot.Update(updateData: true);
            plot.Render(surface, new OxyRect(column * width, row * PanelHeight, width, PanelHeight));
        }
    }

    /// <summary>One element, which is a whole file and can also stand in a page beside others.</summary>
    public static string Svg(Figure figure)
    {
        (int width, int height) = Size(figure);
        using var stream = new MemoryStream();
        using var surface = new SvgRenderContext(
            stream,
            width,
            height,
            isDocument: false,
            new WideFontMeasurer(),
            OxyColors.White,
            useVerticalTextAlignmentWorkaround: true
        );
        Render(figure, surface);
        surface.Complete();
        surface.Flush();
        string svg = Encoding.UTF8.GetString(stream.ToArray());
        string afterTag = svg[(svg.IndexOf("<svg", StringComparison.Ordinal) + "<svg".Length)..];

        // Every drawing numbers its clip paths from 1, and ids must be unique in a page.
        afterTag = afterTag.Replace(
            "clipPath id=\"clipPath",
            $"clipPath id=\"{figure.Name}-",
            StringComparison.Ordinal
        );
        afterTag = afterTag.Replace("\"url(#clipPath", $"\"url(#{figure.Name}-", StringComparison.Ordinal);
        return FormattableString.Invariant($"<svg viewBox=\"0 0 {width} {height}\" role=\"img\"") + afterTag;
    }

    private static int PanelsPerRow(Figure figure) =>
        figure.Panels.Length == 4 ? 2 : Math.Min(figure.Panels.Length, MaxAcross);

    private static int PanelWidth(Figure figure) => Math.Min(WidestPanel, Width / PanelsPerRow(figure));

    /// <summary>Short enough for a panel, and without the characters that XML cannot hold.</summary>
    private static string Truncate(string text, int longest = MaxText) =>
        string.Concat(
            text.Printable().EnumerateRunes().Where(rune => rune.Value is not (0xFFFE or 0xFFFF)).Take(longest)
        ) + (text.EnumerateRunes().Count() > longest ? "…" : "");

    private static PlotModel Plot(Chart chart, string font)
    {
        var plot = new PlotModel
        {
            Title = Truncate(chart.Title),
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = font,
            DefaultFontSize = 11,
            TitleFontSize = 12,
            TitlePadding = 4,
            PlotAreaBorderColor = OxyColor.Parse(Palette.Grey),
            PlotMargins = new OxyThickness(double.NaN, double.NaN, chart.HeatMap is null ? 14 : double.NaN, double.NaN),
        };
        bool Drawable((double X, double Y) point) =>
            Math.Abs(point.X) < Largest && Math.Abs(point.Y) < Largest && (!chart.LogY || point.Y > 1 / Largest);
        (double X, double Y)[] all = [.. chart.Curves.SelectMany(curve => curve.Points).Where(Drawable)];
        plot.Axes.Add(Horizontal(chart, chart.XRange ?? Extent(all.Select(point => point.X), 0)));
        plot.Axes.Add(Vertical(chart, [.. all.Select(point => point.Y)]));
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendMargin = 0,
                LegendPadding = 3,
                LegendItemSpacing = 22,
            }
        );
        if (chart is { HeatMap: { } heat, XRange: var (left, right), YRange: var (bottom, top) })
        {
            plot.Axes.Add(
                new LinearColorAxis
                {
                    Position = AxisPosition.Right,
                    Palette = OxyPalettes.Viridis(64),
                    Minimum = heat.Range.Low,
                    Maximum = heat.Range.High,
                    Title = Truncate(heat.Label),
                    InvalidNumberColor = OxyColors.White,
                }
            );
            plot.Series.Add(
                new HeatMapSeries
                {
                    Data = heat.Values,
                    X0 = left,
                    X1 = right,
                    Y0 = bottom,
                    Y1 = top,
                    Interpolate = true,
                    CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
                }
            );
        }

        // A renderer gives up on a line that ends absurdly far outside its picture.
        static double Near(double value, Axis axis) =>
            axis is LogarithmicAxis
                ? value
                : Math.Clamp(
                    value,
                    axis.Minimum - 100 * (axis.Maximum - axis.Minimum),
                    axis.Maximum + 100 * (axis.Maximum - axis.Minimum)
                );
        foreach (Curve curve in chart.Curves)
        {
            var points = curve
                .Points.Where(Drawable)
                .Select(point => (Near(point.X, plot.Axes[0]), Near(point.Y, plot.Axes[1])));
            plot.Series.Add(Draw(curve with { Points = [.. points] }));
        }

        return plot;
    }

    /// <summary>With a margin, as a share of the extent. A single value gets room on both sides.</summary>
    public static (double Low, double High) Extent(IEnumerable<double> values, double margin)
    {
        double[] all = [.. values.Where(value => Math.Abs(value) < Largest).DefaultIfEmpty()];
        double low = all.Min();
        double high = all.Max();
        double room =
            high - low > 1e-9 * Math.Abs(high) + 1 / Largest
                ? margin * (high - low)
                : Math.Max(0.5, 0.1 * Math.Abs(high));
        return (low - room, high + room);
    }

    private static string Tick(double value) =>
        Expression.Format(
            double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        );

    private static Axis Horizontal(Chart chart, (double Low, double High) range)
    {
        string Name(double position) => chart.Categories!.ElementAtOrDefault((int)Math.Round(position)) ?? "";

        bool counts = chart.IntegerX || chart.Categories is not null;
        Axis axis = chart.LogX ? new LogarithmicAxis() : new LinearAxis();
        axis.Position = AxisPosition.Bottom;
        axis.Title = Truncate(chart.XLabel);
        (axis.Minimum, axis.Maximum) = range;
        axis.MinimumMajorStep = counts ? 1 : 0;
        axis.MinorTickSize = 0;
        axis.LabelFormatter = chart.Categories is null ? Tick : Name;
        axis.AxisTitleDistance = 7;
        axis.IntervalLength = counts && range.High < MaxDenseCount ? 25 : 60;
        return axis;
    }

    private static Axis Vertical(Chart chart, double[] values)
    {
        Axis axis = chart.LogY
            ? new LogarithmicAxis
            {
                LabelFormatter = value => value.ToString("0e0", CultureInfo.InvariantCulture),
                IntervalLength = 25,
            }
            : new LinearAxis { LabelFormatter = Tick, IntervalLength = 35 };
        (axis.Minimum, axis.Maximum) = chart.YRange ?? (chart.LogY ? Decades(values) : Extent(values, 0.05));
        axis.Position = AxisPosition.Left;
        axis.Title = Truncate(chart.YLabel, 34);
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = 12;
        axis.MajorGridlineStyle = chart.HeatMap is null ? LineStyle.Solid : LineStyle.None;
        axis.MajorGridlineColor = OxyColor.Parse("#E8E8E8");
        return axis;
    }

    /// <summary>Whole powers of ten, so that there are always two labels.</summary>
    public static (double Low, double High) Decades(IEnumerable<double> values)
    {
        double[] powers =
        [
            .. values.Where(value => value is > 1 / Largest and < Largest).Select(Math.Log10).DefaultIfEmpty(),
        ];
        return (Math.Pow(10, Math.Floor(powers.Min() - 0.02)), Math.Pow(10, Math.Ceiling(powers.Max() + 0.02)));
    }

    private static Series Draw(Curve curve)
    {
        OxyColor colour = OxyColor.Parse(curve.Colour);
        string? label = curve.Label is null ? null : Truncate(curve.Label, 20);
        if (curve.Stroke <= Stroke.Dotted)
        {
            var line = new LineSeries
            {
                Title = label,
                Color = colour,
                StrokeThickness = 1.3,
                MinimumSegmentLength = 1,
                LineJoin = LineJoin.Round,
            };
            line.Dashes = curve.Stroke switch
            {
                Stroke.Dashed => [4, 4],
                Stroke.Dotted => [1, 2],
                _ => null,
            };
            line.Points.AddRange(curve.Points.Select(point => new DataPoint(point.X, point.Y)));
            return line;
        }

        // A bin keeps one of the points that would cover one another, which bounds the size of a large sweep's figure.
        var dots = new ScatterSeries
        {
            Title = label,
            MarkerFill = OxyColor.FromAColor(200, colour),
            MarkerSize = curve.Stroke == Stroke.Triangles ? 4.2 : 3.2,
            BinSize = 2,
        };
        dots.MarkerType = curve.Stroke switch
        {
            Stroke.Squares => MarkerType.Square,
            Stroke.Triangles => MarkerType.Triangle,
            Stroke.Diamonds => MarkerType.Diamond,
            _ => MarkerType.Circle,
        };
        dots.Points.AddRange(curve.Points.Select(point => new ScatterPoint(point.X, point.Y)));
        return dots;
    }

    /// <summary>
    /// The reader's browser picks the font, so text is given the room of a wide one. The base class knows Helvetica's
    /// widths, in points.
    /// </summary>
    private sealed class WideFontMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            const double WideFontFactor = 1.5;
            const double LineHeight = 0.95;
            string ascii = string.Concat(text.Select(c => char.IsAscii(c) ? c : 'M'));
            return new(
                WideFontFactor * base.MeasureText(ascii, fontFamily, fontSize, fontWeight).Width,
                LineHeight * fontSize
            );
        }
    }
}
