using Finde.Core.Data;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>A sum of integrals as the user sees it: rounded, and in the field's own names.</summary>
internal sealed class WrittenIntegral
{
    private readonly IntegralTable _table;
    private readonly TestedIntegral _tested;
    private readonly IntegralSum _rounded;
    private readonly string[] _names;

    public WrittenIntegral(TestedIntegral tested, IntegralTable table)
    {
        (_tested, _table) = (tested, table);
        _names = FieldVariable.Names(table.Sample.Grid);
        double[] weights = Rounding.Weights(tested.Sum.Weights, Holds);

        // Powers of the field come first, then its derivatives, and then other functions.
        (Expression Term, double Weight)[] parts =
        [
            .. tested
                .Sum.Terms.Select(term => table.Terms[term])
                .Zip(weights)
                .OrderBy(part => (!part.First.Formula.IsPolynomial, part.First.Order))
                .Select(part => (part.First.Formula, part.Second)),
        ];
        int majority = Math.Sign(parts.Sum(part => Math.Sign(part.Weight)));
        double sign = majority != 0 ? majority : Math.Sign(parts[0].Weight);
        int first = Array.FindIndex(parts, part => sign * part.Weight > 0);
        parts = [parts[first], .. parts.Where((_, index) => index != first)];
        _rounded = tested.Sum with { Weights = [.. weights.Select(weight => sign * weight)] };
        Density = Sums.Of(parts.Select(part => (part.Term, sign * part.Weight)).SelectMany(Unbracketed));
    }

    public Expression Density { get; }

    public string Text => new Integral(Density.Print(_names)).Print(Grid.Axes.Length);

    /// <summary>For the setting <c>known</c>, in the discrete form that the data keeps.</summary>
    public string Known
    {
        get
        {
            bool isDiscrete =
                _table.Schemes[_rounded.Scheme].Stencil == Stencil.Compact
                && _rounded.Terms.Any(term => _table.Terms[term].Order >= 2);
            return new Integral(Density.Print(_names), isDiscrete).Print(Grid.Axes.Length);
        }
    }

    private FieldGrid Grid => _table.Sample.Grid;

    /// <summary>[series][row] of the integral itself.</summary>
    private double[][] Course =>
        Courses.Sum(
            _table.Means[_rounded.Scheme],
            _rounded.Terms,
            [.. _rounded.Weights.Select(weight => weight * Grid.Cell * Grid.Points)]
        );

    public Formula ToFormula(ParallelOptions parallel)
    {
        double[] strays = Courses.Deviations(_table.OnTestRows(_rounded, parallel), block: 1);
        double scale = _tested.Scale * Spans.Norm(_rounded.Weights) / Spans.Norm(_tested.Sum.Weights);
        (string latex, string sympy) = Typeset.OfIntegral(Density, Grid);
        return new(Text, strays.Length > 0 ? strays.RootMeanSquare() / scale : _tested.Case.Bound, Value())
        {
            Exact = FieldPolicy.IsExact(_tested.Case),
            Density = Density.Print(_names),
            Latex = latex,
            Sympy = sympy,
        };
    }

    public Rejection ToRejection() => new(Text, _tested.Objection!.Value.Rule, _tested.Objection.Value.Reason);

    public Trace ToTrace(string? title = null)
    {
        var times = new SeriesTable([.. _table.Sample.Pooled.Select(series => series.SelectColumns([0]))]);
        return Trace.Of(title ?? Text, times, [.. Course.SelectMany(series => series)]);
    }

    private static IEnumerable<(Expression Term, double Weight)> Unbracketed((Expression Term, double Weight) part) =>
        Math.Abs(part.Weight) == 1
            ? Sums.Parts(part.Term).Select(inner => (inner.Term, inner.Sign * part.Weight))
            : [part];

    /// <summary>Whether rounded weights drift no more than the data can tell from the fitted ones.</summary>
    private bool Holds(double[] weights)
    {
        const double OnCleanData = 4;
        const double Indistinct = 1e-6;
        const double ChiSquare = 9;
        double Ratio(IntegralSum sum) => sum.Variance(_table.Drifts[sum.Scheme]) / Spans.Dot(sum.Weights, sum.Weights);

        int blocks = _table.Sample.Pooled.Sum(series => (series.Steps + 1) / _table.Block);
        double slack = _table.Sample.IsNoisy ? 1 + ChiSquare / blocks : OnCleanData;
        double floor = Math.Pow(Indistinct * _tested.Scale / Spans.Norm(_tested.Sum.Weights), 2);
        return Ratio(_tested.Sum with { Weights = weights }) <= slack * Ratio(_tested.Sum) + floor;
    }

    /// <summary>Null if it differs between the series.</summary>
    private double? Value()
    {
        const double Deviations = 3;
        const int MaxDigits = 7;
        double[][] course = Course;
        double mean = course.SelectMany(series => series).Average();
        double margin = Deviations * Courses.Deviations(course, block: 1).RootMeanSquare();
        return _tested.Case.Vanishes ? 0
            : course.Any(series => Math.Abs(series.Average() - mean) > margin) ? null
            : Enumerable
                .Range(1, MaxDigits)
                .Select(digits => Rounding.ToDigits(mean, digits))
                .FirstOrDefault(
                    value => Math.Abs(value - mean) <= margin / Deviations,
                    Rounding.ToDigits(mean, MaxDigits)
                );
    }
}
