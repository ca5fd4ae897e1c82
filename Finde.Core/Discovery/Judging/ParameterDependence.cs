using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Judging;

/// <summary>How a formula depends on the parameters, and whether the data could tell that from another dependence.</summary>
/// <param name="weights">Of the terms, as they are written.</param>
internal sealed class ParameterDependence(Expression[] terms, double[] weights, Observations data)
{
    /// <summary>
    /// Where a parameter has a relative spread s, a power of it follows any smooth function to about s²/2. Only a part
    /// of that shows as drift, so s² must be this many times the drift that could be hiding.
    /// </summary>
    private const double MinSquaredSpreadPerDrift = 10;

    /// <summary>Within the noise, some power with a fitted weight often comes near so many values of another function.</summary>
    private const int ValuesThatAPowerFollows = 4;

    /// <summary>Integration leaves weights in ratios such as 2 and 3/2, and seldom in larger ones than this.</summary>
    private const double MaxPlainRatio = 6;

    /// <summary>A third may be written as 0.333.</summary>
    private const double RatioTolerance = 0.005;

    private readonly int[] _parameters = [.. terms.SelectMany(data.ParametersIn).Distinct()];

    /// <summary>The most monomials in one weight. A term such as x² + y² gives its monomial to each of its parts.</summary>
    private int Monomials =>
        (
            from term in terms
            let bare = data.Bare(term)
            from part in Sums.Parts(bare)
            group term == bare ? null : ((Expression.Binary)term).Left by part.Term
        ).Max(multipliers => multipliers.Distinct().Count());

    /// <summary>Whether another function of the parameters might fit as well.</summary>
    /// <param name="bound"><see cref="Assessment.Bound"/></param>
    public bool IsOnlyAFit(double bound)
    {
        if (_parameters.Length == 0)
        {
            return false;
        }

        // A weight with as many numbers or parameters as there are settings can pass through all of them.
        if (Settings(_parameters) <= Math.Max(Monomials, _parameters.Length))
        {
            return true;
        }

        bool isNarrow = _parameters.Min(SquaredSpread) < MinSquaredSpreadPerDrift * bound;
        bool hasSum = Monomials > 1;
        if (HasPlainWeights())
        {
            // Sums are so many that one of them has the right value and slopes by chance.
            return hasSum && isNarrow;
        }

        // Within the noise, a sum of monomials with fitted numbers follows any gentle curve.
        bool isRough = bound > Policy.BeyondCurveFits;
        int fewestValues = _parameters.Min(parameter => Settings([parameter]));
        return isNarrow || (isRough ? hasSum || fewestValues <= ValuesThatAPowerFollows : fewestValues <= Monomials);
    }

    /// <summary>A fit to some other function has no reason to end with such.</summary>
    private bool HasPlainWeights()
    {
        static bool IsWholeOrHalf(double ratio) => Math.Abs(Math.Round(2 * ratio) / 2 - ratio) < RatioTolerance * ratio;

        double least = weights.Min(Math.Abs);
        IEnumerable<double> ratios = weights.Select(weight => Math.Abs(weight) / least);
        return ratios.All(ratio => ratio <= MaxPlainRatio && IsWholeOrHalf(ratio));
    }

    private int Settings(int[] parameters) => data.Pooled.Settings(parameters).Length;

    private double SquaredSpread(int parameter)
    {
        double[] values = [.. data.Pooled.Series.Select(series => series[0][parameter])];
        return values.PopulationVariance() / Math.Pow(values.RootMeanSquare(), 2);
    }
}
