using Finde.Core.Discovery.Preparation;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Judging;

/// <summary>
/// The <see cref="ConservationTest"/> of a quantity that depends on parameters. Any function of them may multiply a law or
/// be added to it, so neither may help a quantity to pass.
/// </summary>
internal sealed class ParameterTest(Observations data)
{
    /// <summary>A series in which the gradient is below this share of a strong series' is magnified up to that share.</summary>
    private const double LeastStrength = 0.1;

    /// <summary>Starts that are drawn freely scatter a law's level by more than this share of its scale.</summary>
    private const double MinScatter = 0.1;

    private readonly ConservationTest _test = new(data);

    /// <inheritdoc cref="ConservationTest.Assess"/>
    /// <returns>Null also if it says nothing new of the state in some series.</returns>
    public Assessment? Assess(Quantity quantity, double scale, KnownDirections known, int comparisons, double optimism)
    {
        Assessment? measured = _test.Assess(Magnified(quantity, known), scale, known, comparisons, optimism);
        return measured is null ? null : measured with { IsSetByParameters = Scatter(quantity) < MinScatter * scale };
    }

    /// <summary>
    /// A factor that vanishes at some settings would hide the drift there: (c − 1)·E is steady if E is conserved for c = 0,
    /// and the only other setting is c = 1.
    /// </summary>
    private Quantity Magnified(Quantity quantity, KnownDirections known)
    {
        double[] lengths = Quantity.Lengths(known.Orthogonalize(quantity.Gradient));
        double[] strengths = [.. data.Pooled.Ranges.Select(rows => lengths[rows].Median())];
        double least = LeastStrength * strengths.UpperQuartile();
        double[] values = [.. quantity.Values];
        double[] variance = [.. quantity.NoiseVariance];
        foreach ((Range rows, double strength) in data.Pooled.Ranges.Zip(strengths).Where(one => one.Second < least))
        {
            double factor = least / strength;
            double level = values[rows].Mean();
            for (int row = rows.Start.Value; row < rows.End.Value; row++)
            {
                values[row] = level + factor * (values[row] - level);
                variance[row] *= factor * factor;
            }
        }

        return quantity with
        {
            Values = values,
            NoiseVariance = variance,
        };
    }

    /// <summary>Of the series' levels, about a parabola in each parameter. Zero where those pass through every level.</summary>
    private double Scatter(Quantity quantity)
    {
        const double RankTolerance = 1e-8;
        SeriesTable table = data.Pooled;
        double[] rest = [.. table.Ranges.Select(rows => quantity.Values[rows].Mean())];
        IEnumerable<double[]> regressors =
            from power in Enumerable.Range(1, 2)
            from column in data.Parameters
            select table.Series.Select(series => Math.Pow(series[0][column], power)).ToArray();

        List<double[]> basis = [];
        foreach (double[] regressor in regressors.Prepend([.. rest.Select(_ => 1.0)]))
        {
            double whole = Spans.Norm(regressor);
            basis.ForEach(earlier => Spans.AddScaled(earlier, -Spans.Dot(earlier, regressor), regressor));
            if (Spans.Norm(regressor) > RankTolerance * whole)
            {
                Spans.ScaleRows([1 / Spans.Norm(regressor)], regressor);
                Spans.AddScaled(regressor, -Spans.Dot(regressor, rest), rest);
                basis.Add(regressor);
            }
        }

        return rest.Length > basis.Count ? Spans.Norm(rest) / Math.Sqrt(rest.Length - basis.Count) : 0;
    }
}
