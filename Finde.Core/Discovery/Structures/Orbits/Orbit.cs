using Finde.Core.Data;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Orbits;

/// <summary>One run of one body, on which forms are fitted.</summary>
internal sealed class Orbit
{
    /// <summary>This bounds the time of the fits.</summary>
    private const int MaxRows = 5000;

    /// <summary>A weight is rounded for as long as the formula scatters by no more than this many times its least.</summary>
    private const double RoundingAllowance = 1.5;

    private const int MaxDigits = 10;

    /// <summary>Smaller drifts are the rounding of doubles, and say nothing more.</summary>
    private const double LeastDrift = 1e-15;

    /// <summary>The root mean square error of each column's rounding.</summary>
    private readonly double[] _roundings;

    /// <summary>The size of the state's third principal component, as a share of the first. An ellipse has none.</summary>
    private readonly double _thirdMode;

    public Orbit(Series run)
    {
        Table = new([run.Subsample(run.Steps / MaxRows + 1)]);
        _roundings = [.. Table.Columns.Select(column => Resolution.Steps(column).RootMeanSquare() / Math.Sqrt(12))];
        Matrix<double> standardised = Matrix<double>.Build.DenseOfColumnArrays(Table.Columns.Select(Standardised));
        Vector<double> sizes = standardised.Svd(computeVectors: false).S;
        _thirdMode = sizes.Count > 2 ? sizes[2] / sizes[0] : 0;
    }

    public SeriesTable Table { get; }

    public double[] Values(Expression formula) => Jet.Of(formula, Table.Columns).Values;

    /// <returns>Null if the form is undefined on some row, or its weights are not determined.</returns>
    public FittedForm? Fit(Form form)
    {
        Expression given = Sum(form.Fixed);
        double[] target = Values(given);
        double[][] terms = [.. form.Free.Select(Values)];
        if (!terms.Append(target).All(values => Spans.AllFinite(values)) || Weights(terms, target) is not { } weights)
        {
            return null;
        }

        double Scatter(double[] tried)
        {
            double[] sum = [.. target];
            terms.Zip(tried).ToList().ForEach(part => Spans.AddScaled(part.First, part.Second, sum));
            return sum.PopulationStandardDeviation();
        }

        double least = Scatter(weights);
        double[] rounded = Enumerable
            .Range(1, MaxDigits)
            .Select(digits => Array.ConvertAll(weights, weight => Rounding.ToDigits(weight, digits)))
            .FirstOrDefault(
                tried => Scatter(tried) <= RoundingAllowance * least || IsRoundValue(tried, weights),
                weights
            );
        (Expression Term, double Weight)[] parts = [.. form.Fixed, .. form.Free.Zip(rounded)];
        Jet jet = Jet.Of(Sum(parts), Table.Columns);
        double size = form.Fixed.Sum(part => Values(part.Term).RootMeanSquare());
        double rounding = Spans.Norm([
            .. jet.Partials.Select(by => by.Value.Slope.RootMeanSquare() * _roundings[by.Key]),
        ]);
        return new(form, parts, Math.Max(LeastDrift, least / size), rounding / size)
        {
            DriftUnfitted = target.PopulationStandardDeviation() / size,
            Level = Math.Abs(jet.Values.Mean()) / size,
            Departure = Math.Min(_thirdMode, given.Variables().Min(Variation)),
        };
    }

    /// <summary>A simulator's error shifts a fitted weight a little from the round one that it was given.</summary>
    private static bool IsRoundValue(double[] rounded, double[] fitted) =>
        rounded
            .Zip(fitted)
            .All(pair =>
                Rounding.Digits(pair.First) <= 2
                && Math.Abs(pair.Second / pair.First - 1) <= Observations.SimulatorError
            );

    private static Expression Sum(IEnumerable<(Expression Term, double Weight)> parts) =>
        parts.Select(part => new Expression.Constant(part.Weight) * part.Term).Aggregate((x, y) => x + y);

    /// <summary>Those that make target + Σ weight·term the most nearly constant.</summary>
    private static double[]? Weights(double[][] terms, double[] target)
    {
        if (terms.Length == 0)
        {
            return [];
        }

        Matrix<double> design = Matrix<double>.Build.DenseOfColumnArrays(terms.Select(Standardised));
        double mean = target.Mean();
        Vector<double> solution = design
            .QR()
            .Solve(Vector<double>.Build.Dense(target.Length, row => mean - target[row]));
        double[] weights = [.. solution.Zip(terms, (weight, term) => weight / term.PopulationStandardDeviation())];
        return Spans.AllFinite(weights) ? weights : null;
    }

    private static double[] Standardised(double[] values)
    {
        (double mean, double deviation) = (values.Mean(), values.PopulationStandardDeviation());
        return Array.ConvertAll(values, value => deviation > 0 ? (value - mean) / deviation : 0);
    }

    private double Variation(int column) =>
        Table.Columns[column].PopulationStandardDeviation() / Table.Columns[column].RootMeanSquare();
}
