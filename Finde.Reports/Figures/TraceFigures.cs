using Finde.Core.Discovery;

namespace Finde.Reports.Figures;

/// <summary>A discovery's quantities over time.</summary>
internal static class TraceFigures
{
    private const int PanelsInRow = 3;
    private const int MaxTitleLength = 36;

    private const string OfColumns = "The columns over time, with one colour for each series.";

    public static IEnumerable<Figure> Draw(Verdict verdict) => [.. Columns(verdict), .. Quantities(verdict)];

    public static IEnumerable<Figure> Columns(Verdict verdict) =>
        InRows(verdict.Columns.Select(Draw), "columns", OfColumns);

    public static IEnumerable<Figure> Quantities(Verdict verdict)
    {
        const string OfQuantities =
            "Each quantity over time, with one colour for each series. A conserved one is flat.";
        bool holdsColumns = verdict is { Reading: null, Count: null or 0, Formulas: [], Nearly: [] };
        const string OfBalances =
            "Each balance's quantity over time, with one colour for each series, and dashed in black the integral of its rate.";
        return
        [
            .. InRows(verdict.Traces.Select(Draw), "quantities", holdsColumns ? OfColumns : OfQuantities),
            .. InRows(verdict.BalanceTraces.Select(Draw), "balances", OfBalances),
        ];
    }

    private static IEnumerable<Figure> InRows(IEnumerable<Chart> charts, string name, string caption) =>
        charts
            .Chunk(PanelsInRow)
            .Select((panels, row) => new Figure(FormattableString.Invariant($"{name}-{row + 1}"), caption, panels));

    private static Chart Draw(BalanceTrace balance)
    {
        Chart quantity = Draw(balance.Quantity);
        IEnumerable<Curve> integrals = Draw(balance.Integral)
            .Curves.Select(curve => curve with { Colour = Palette.Black, Stroke = Stroke.Dashed });
        return quantity with { Curves = [.. quantity.Curves, .. integrals] };
    }

    private static Chart Draw(Trace trace)
    {
        // A quantity that is constant to rounding would otherwise be drawn as its rounding errors.
        const double MinRange = 1e-3;
        Curve[] curves =
        [
            .. trace.Times.Select(
                (times, series) => new Curve(null, Palette.Nth(series), [.. times.Zip(trace.Values[series])])
            ),
        ];
        double[] values = [.. trace.Values.SelectMany(series => series).DefaultIfEmpty()];
        double margin = Math.Max(MinRange * Math.Abs(values[0]), 1e-9);
        string title = trace.Title.Length > MaxTitleLength ? trace.Title[..MaxTitleLength] + "…" : trace.Title;
        return new Chart(title, "time", "", curves)
        {
            YRange = values.Max() - values.Min() < margin ? (values[0] - margin, values[0] + margin) : null,
        };
    }
}
