using Finde.Core.Discovery.Observed;
using Finde.Core.Discovery.Search;
using Finde.Core.Discovery.Testing;
using Finde.Core.Formulas;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery;

/// <summary>A candidate as the user sees it: rounded, and in the measurements' own columns.</summary>
internal sealed class WrittenLaw
{
    /// <summary>A value is rounded by up to this many of its standard errors.</summary>
    private const double ValueDeviations = 3;

    private readonly Observations _data;

    /// <summary>The written formula, on the columns of the observations.</summary>
    private readonly Expression _formula;

    public WrittenLaw(Candidate candidate, Observations data)
    {
        Expression written = FormulaWriter.Write(candidate.Terms, candidate.Weights, data.Order);
        _data = data;
        _formula = written.Substitute(column => new Expression.Variable(Array.IndexOf(data.Order, column)));
        Text = written.Print(data.Symbols);
    }

    public string Text { get; }

    /// <summary>Its mean over the judged rows, to the digits that they support.</summary>
    public double Value()
    {
        Quantity quantity = Quantity.Of(_formula, _data.Judged, _data);
        double mean = quantity.Values.Mean();
        double scatter = quantity.Values.PopulationStandardDeviation();
        double error = _data.IsNoisy ? scatter / Math.Sqrt(quantity.Values.Length) : scatter;
        double margin = ValueDeviations * error + 1e-9 * Quantity.Lengths(quantity.Gradient).Median();
        IEnumerable<double> roundings = Enumerable.Range(1, 12).Select(digits => FormulaWriter.Round(mean, digits));
        return roundings.Prepend(0).FirstOrDefault(value => Math.Abs(value - mean) <= margin, mean);
    }

    public Formula ToFormula(Law law)
    {
        double drift = new ConservationTest(_data).DriftOnTestSeries(Quantity.Of(_formula, _data.Test, _data));
        return new(Text, drift, law.Assessment.Varies ? null : Value()) { Exact = law.Grade == Grade.Exact };
    }

    public Trace ToTrace() => Trace.Of(Text, _data.Judged, Jet.Of(_formula, _data.Judged.Columns).Values);
}
