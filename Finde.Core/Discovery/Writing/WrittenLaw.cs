using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Writing;

/// <summary>A proposal as the user sees it: rounded, and in the measurements' own columns.</summary>
internal sealed class WrittenLaw(Proposal proposal, Observations data)
{
    /// <summary>A value is rounded by up to this many of its standard errors.</summary>
    private const double ValueDeviations = 3;

    public Expression Formula { get; } = FormulaWriter.Write(proposal.Terms, proposal.Weights, data);

    public string Text => Formula.Print(data.Symbols);

    private Expression OnData => data.FromFileOrder(Formula);

    public Formula ToFormula(Law law)
    {
        double drift = new ConservationTest(data).DriftOnTestSeries(Quantity.Of(OnData, data.Test, data));
        return new Formula(Text, drift, law.Measured.Varies ? null : Value()) { Exact = law.Ruling.IsExact }.Typeset(
            Formula,
            data.Symbols
        );
    }

    public Trace ToTrace() => Trace.Of(Text, data.Pooled, Jet.Of(OnData, data.Pooled.Columns).Values);

    /// <summary>Its mean over the pooled rows, to the digits that they support.</summary>
    private double Value()
    {
        Quantity quantity = Quantity.Of(OnData, data.Pooled, data);
        double mean = quantity.Values.Mean();
        double scatter = quantity.Values.PopulationStandardDeviation();
        double error = data.IsNoisy ? scatter / Math.Sqrt(quantity.Values.Length) : scatter;
        double margin = ValueDeviations * error + 1e-9 * Quantity.Lengths(quantity.Gradient).Median();
        IEnumerable<double> roundings = Enumerable.Range(1, 12).Select(digits => Rounding.ToDigits(mean, digits));
        return roundings.Prepend(0).FirstOrDefault(value => Math.Abs(value - mean) <= margin, mean);
    }
}
