using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>Some terms of a <see cref="TermBasis"/> with their weights.</summary>
internal sealed record WeightedSum(int[] Terms, double[] Weights)
{
    /// <summary>The same for the same terms in any order.</summary>
    public static string Key(IEnumerable<int> terms) => string.Join(',', terms.Order());
}

/// <summary>
/// A library of terms, with the quadratic forms in their weights that decide whether a sum of them is conserved and new.
/// Every term is scaled to a unit spread.
/// </summary>
internal sealed class TermBasis
{
    /// <summary>
    /// Stands for the rounding of the forms, so that an identity among the terms does not pass for a law.
    /// </summary>
    public const double Ridge = 2e-15;

    private const int InverseIterations = 20;

    /// <summary>
    /// Below this share of its squared gradient, a term is a combination of those before it to within rounding.
    /// </summary>
    private const double Dependent = 1e-11;

    private readonly TermTable _table;
    private readonly TermData[] _data;
    private int _excluded;

    /// <param name="terms">The simplest first. Those that the table cannot use are left out.</param>
    public TermBasis(TermTable table, IEnumerable<(Expression Term, TermData? Data)> terms)
    {
        _table = table;
        var usable = terms.Where(term => term.Data is not null).ToArray();
        Terms = [.. usable.Select(term => term.Term)];
        _data = [.. usable.Select(term => term.Data!)];
        Costs = [.. Terms.Select(TermCost.Of)];
        Variance = SymmetricMatrix.Gram([.. _data.Select(term => term.Residuals)]);
        Gradient = new SymmetricMatrix(Terms.Length);
        Noise = new SymmetricMatrix(Terms.Length);
        foreach (
            var column in _data
                .SelectMany((term, index) => term.Slopes.Select(slope => (Index: index, slope.Column, slope.Slope)))
                .GroupBy(entry => entry.Column)
        )
        {
            int[] users = [.. column.Select(entry => entry.Index)];
            SymmetricMatrix part = SymmetricMatrix.Gram([.. column.Select(entry => entry.Slope)]);
            double share = table.Data.Noise.Bound[column.Key] / table.Data.Deviation[column.Key];
            Gradient.Add(part, 1, users);
            Noise.Add(part, share * share / table.BlockRows, users);
        }

        IndependentGradient = Gradient;
    }

    public Expression[] Terms { get; }

    public int[] Costs { get; }

    public Observations Data => _table.Data;

    public int DegreesOfFreedom => _table.DegreesOfFreedom;

    /// <summary>Along the series.</summary>
    public SymmetricMatrix Variance { get; }

    /// <summary>What white noise in the state gives that variance.</summary>
    public SymmetricMatrix Noise { get; }

    public SymmetricMatrix Gradient { get; }

    /// <summary>Of the part of the gradient that lies outside the span of the known laws'.</summary>
    public SymmetricMatrix IndependentGradient { get; private set; }

    public static TermBasis Of(TermTable table, IEnumerable<Expression> terms) =>
        new(table, terms.Distinct().OrderBy(TermCost.Of).Select(term => (term, table.Of(term))));

    /// <summary>Brings <see cref="IndependentGradient"/> up to date with the laws found since the last call.</summary>
    public TermBasis Excluding(KnownDirections known)
    {
        for (; _excluded < known.Directions.Count; _excluded++)
        {
            double[][] direction = known.Directions[_excluded];
            IndependentGradient = IndependentGradient.Plus(
                -1,
                SymmetricMatrix.Gram([.. _data.Select(term => Along(term, direction))])
            );
        }

        return this;
    }

    /// <summary>The weights of the terms as they are written.</summary>
    public double[] Unscale(WeightedSum sum) =>
        [.. sum.Terms.Zip(sum.Weights, (term, weight) => weight / _data[term].Spread)];

    public WeightedSum Rescale(int[] terms, double[] weights) =>
        new(terms, [.. terms.Zip(weights, (term, weight) => weight * _data[term].Spread)]);

    public double VarianceOf(WeightedSum sum) =>
        Math.Max(0, Variance.Quadratic(sum.Terms, sum.Weights)) + Ridge * Spans.Dot(sum.Weights, sum.Weights);

    public double NoiseOf(WeightedSum sum) => Noise.Quadratic(sum.Terms, sum.Weights);

    /// <summary>The square of how far the new part of the sum would move if it were not conserved.</summary>
    public double SquaredScale(WeightedSum sum)
    {
        double gradient = Gradient.Quadratic(sum.Terms, sum.Weights);
        double independent = Math.Max(0, IndependentGradient.Quadratic(sum.Terms, sum.Weights));
        return independent / gradient * Math.Min(gradient * Data.Movement * Data.Movement, Math.Pow(Spread(sum), 2));
    }

    /// <summary>
    /// How far its terms vary, taken apart. A lone polynomial has no parts to take: if it is conserved, it does not
    /// vary at all.
    /// </summary>
    public double Spread(WeightedSum sum) =>
        sum.Terms is [int only] && Terms[only].IsPolynomial
            ? Math.Sqrt(Gradient.Quadratic(sum.Terms, sum.Weights)) * Data.Movement
            : Spans.Norm(sum.Weights);

    public double Drift(WeightedSum sum) => Math.Sqrt(VarianceOf(sum) / SquaredScale(sum));

    /// <summary>
    /// The terms that are no function of the known laws and of simpler terms, so that every sum of them is new. For
    /// each of the others it gives the terms of that function.
    /// </summary>
    public (int[] Independent, List<int[]> Relations) Reduce()
    {
        // Off a constraint's surface by the noise, its multiples have a gradient of their own.
        double minIndependence = Math.Max(1e-7, 4 * Data.NoiseShare * Data.NoiseShare * Data.Movement * Data.Movement);
        var whole = new GrowingCholesky(Gradient);
        var independent = new GrowingCholesky(IndependentGradient);
        List<int[]> relations = [];
        for (int term = 0; term < Terms.Length; term++)
        {
            double[] wholeRow = whole.NextRow(term);
            double[] newRow = _excluded == 0 ? [.. wholeRow] : independent.NextRow(term);
            double floor = Dependent * Gradient[term][term];
            if (wholeRow[^1] > floor && newRow[^1] > Math.Max(floor, minIndependence * wholeRow[^1]))
            {
                whole.Append(term, wholeRow);
                independent.Append(term, newRow);
                continue;
            }

            double[] weights = independent.SolveUpper(newRow[..^1]);
            relations.Add([
                .. independent.Indices.Where((_, position) => Math.Abs(weights[position]) > 0.01 + 3 * Data.NoiseShare),
                term,
            ]);
        }

        return ([.. independent.Indices], relations);
    }

    /// <summary>The sum of these terms with the least variance for its size under another form.</summary>
    public WeightedSum? Minimize(int[] terms, SymmetricMatrix size, double[]? start = null)
    {
        SymmetricMatrix part = size.Part(terms);
        double[]? weights = InverseIteration.Minimize(
            Variance,
            terms,
            tried => part.Times(tried),
            InverseIterations,
            start
        );
        return weights is null ? null : new(terms, weights);
    }

    private static double[] Along(TermData term, double[][] direction)
    {
        var along = new double[direction[0].Length];
        foreach ((int column, double[] slope) in term.Slopes)
        {
            for (int row = 0; row < along.Length; row++)
            {
                along[row] += slope[row] * direction[column][row];
            }
        }

        return along;
    }
}
