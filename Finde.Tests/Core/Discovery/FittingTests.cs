using Finde.Core.Data;
using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Finde.Tests.Core.Discovery;

/// <summary>The steps before the policy, each alone.</summary>
public class FittingTests
{
    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(0.05, 0.02)]
    public void Sparse_regression_picks_a_laws_two_terms_from_a_quartic_and_noise_does_not_bias_them(
        double noise,
        double error
    )
    {
        TermBasis basis = Quartic(Simulated.Oscillator(series: 30).WithNoise(noise));

        WeightedSum sum = new SparseRegression(basis, tolerance: 1e-3).Run(default)[0];

        string[] names = [.. basis.Data.Order.Select(column => basis.Data.Symbols[column])];
        Dictionary<string, double> weights = sum
            .Terms.Select(term => basis.Terms[term].Print(names))
            .Zip(basis.Unscale(sum))
            .ToDictionary();
        Assert.Equal(["q^2", "v^2"], weights.Keys.Order());
        Assert.Equal(2, weights["q^2"] / weights["v^2"], 2 * error);
    }

    [Fact]
    public void Sparse_regression_proposes_nothing_where_no_sum_is_steady() =>
        Assert.Null(new SparseRegression(Quartic(Simulated.Rossler), tolerance: 1e-3).Run(default));

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.7, true)]
    public void The_noise_model_measures_noise_and_tells_whether_it_is_correlated(double correlation, bool isCorrelated)
    {
        var random = new Random(1);
        var errors = new double[2];
        double Disturbed(double value, int column) =>
            value + (errors[column] = correlation * errors[column] + Normal.Sample(random, 0, 0.01));

        NoiseModel noise = NoiseModel.Of(Simulated.Oscillator().Map(Disturbed).Trajectories);

        // The finest detail of AR(1) noise is its kick over 1 + ρ.
        Assert.Equal((true, isCorrelated), (noise.IsMeasured, noise.IsCorrelated));
        Assert.All(noise.Certain, sigma => Assert.Equal(0.01 / (1 + correlation), sigma, 0.001));
    }

    [Fact]
    public void Coarsely_sampled_motion_is_not_taken_for_noise()
    {
        Measurements data = Simulated.Of(["q", "v"], u => [20 * u[1], -20 * u[0]], (-1, 1));

        Assert.Equal([0, 0], NoiseModel.Of(data.Trajectories).Certain);
    }

    [Fact]
    public void Every_family_gives_terms_and_leaves_out_the_functions_that_are_not_allowed()
    {
        var data = new Observations(Simulated.BuiltIn("2body", steps: 50), seed: 0);
        var added = new Expression.Variable(0) / new Expression.Variable(1);
        Expression[] Terms(ITermFamily family, string[] functions) =>
            [
                .. TermFamilies
                    .Libraries([family], new TermBuilder(data, functions) { Offered = [added] })
                    .SelectMany(terms => terms),
            ];

        // These two need parameters, and have their tests with those.
        IEnumerable<ITermFamily> plain = TermFamilies.All.Where(family =>
            family is not (InnerParameters or WeighedBodies)
        );

        Assert.All(plain, family => Assert.Contains(added, Terms(family, [.. TermBuilder.Functions])));
        Assert.All(TermFamilies.All.Where(family => family is not AddedTerms), family =>
            Assert.DoesNotContain(Terms(family, []), term => term != added && !term.IsPolynomial)
        );
    }

    private static TermBasis Quartic(Measurements data)
    {
        var observations = new Observations(data, seed: 0);
        return TermBasis.Of(
            new TermTable(observations),
            TermBuilder.Polynomials(new TermBuilder(observations, []).Linear, 4)
        );
    }
}
