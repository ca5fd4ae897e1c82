using Finde.Core.Discovery.Balancing;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Writing;

/// <summary>A balance as the user sees it: rounded, and in the measurements' own columns.</summary>
internal sealed class WrittenBalance(BalanceShape shape, Stretches stretches, Observations data)
{
    public string Text => Balance.Equation(Quantity.Print(data.Symbols), Rate.Print(data.Symbols));

    private Expression Quantity => field ??= Side(isRate: false);

    private Expression Rate => field ??= Side(isRate: true);

    private Quadrature Quadrature => shape.Proposal.Quadrature;

    public Balance ToBalance()
    {
        var test = new BalanceTest(stretches, data);
        double drift = test.DriftOnTestSeries(
            data.FromFileOrder(Quantity),
            data.FromFileOrder(Rate),
            Quadrature.Course
        );
        Typeset quantity = Typeset.Of(Quantity, data.Symbols);
        Typeset rate = Typeset.Of(Rate, data.Symbols);
        return new(Quantity.Print(data.Symbols), Rate.Print(data.Symbols), drift)
        {
            Latex = $@"\frac{{d}}{{dt}}\left({quantity.Latex}\right) = {rate.Latex}",
            Sympy = quantity.Sympy,
            RateSympy = rate.Sympy,
        };
    }

    public BalanceTrace ToTraces()
    {
        SeriesTable table = stretches.Pooled;
        double[] values = Quadrature.Values(data.FromFileOrder(Quantity));
        double[] integral = Quadrature.Integral(data.FromFileOrder(Rate));

        // The first row's noise would shift the whole of an integral that began from it.
        foreach (Range rows in table.Ranges)
        {
            double start = values[rows].Average() - integral[rows].Average();
            foreach (ref double value in integral.AsSpan(rows))
            {
                value += start;
            }
        }

        return new(
            Trace.Of(Quantity.Print(data.Symbols), table, values),
            Trace.Of(Rate.Print(data.Symbols), table, integral)
        );
    }

    private Expression Side(bool isRate)
    {
        var parts = shape
            .Proposal.Terms.Zip(shape.Proposal.Rounded)
            .Where(part => part.First.IsRate == isRate)
            .ToArray();
        return FormulaWriter.Write(
            [.. parts.Select(part => part.First.Formula)],
            [.. parts.Select(part => shape.Sign * part.Second)],
            data,
            keepsSign: true
        );
    }
}
