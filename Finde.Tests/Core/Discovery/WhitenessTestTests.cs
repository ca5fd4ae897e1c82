using Finde.Core.Statistics;
using MathNet.Numerics.Distributions;

namespace Finde.Tests.Core.Discovery;

public class WhitenessTestTests
{
    private const int Series = 20;
    private const int Rows = 128;

    [Fact]
    public void White_noise_is_refuted_no_more_often_than_the_significance_says() =>
        Assert.InRange(
            Enumerable.Range(0, 2000).Count(seed => Test(seed, _ => 0).Systematic > 0),
            0,
            2000 * WhitenessTest.Significance
        );

    [Fact]
    public void A_trend_far_below_the_noise_of_one_row_is_found_and_called_a_trend()
    {
        WhitenessTest test = Test(1, row => 0.5 * row / Rows);

        Assert.InRange(test.Trend, test.Systematic / 2, test.Systematic);
        Assert.NotEqual(0, test.Trend);
    }

    [Fact]
    public void A_change_in_the_first_row_alone_is_a_transient()
    {
        WhitenessTest test = Test(1, row => row == 0 ? 4 : 0);

        Assert.True(test.Transient > 2 * test.Trend);
    }

    [Fact]
    public void The_bound_covers_a_wobble_that_is_too_small_to_refute()
    {
        const double Size = 0.15;
        double share = Size * Size / 2 / (1 + Size * Size / 2);

        Assert.All(Enumerable.Range(0, 200), seed =>
            Assert.InRange(
                Test(seed, row => Size * Math.Sin(row / 6.0)).UpperBound(finestLevel: 1, comparisons: 1),
                share,
                0.2
            )
        );
    }

    [Fact]
    public void What_a_fit_may_have_taken_up_widens_the_bound_by_that_share()
    {
        WhitenessTest test = Test(1, row => 0.3 * Math.Sin(row / 6.0));

        Assert.Equal(100.0 / (Series * Rows), test.UpperBound(1, 1, optimism: 100) - test.UpperBound(1, 1), 0.005);
    }

    [Fact]
    public void Correlated_noise_is_refuted_unless_it_is_allowed_for() =>
        Assert.Equal(
            (true, false),
            (
                Test(1, _ => 0, correlation: 0.7).Systematic > 0,
                Test(1, _ => 0, correlation: 0.7, mayBeCorrelated: true).Systematic > 0
            )
        );

    /// <summary>Of a signal under noise of unit variance.</summary>
    private static WhitenessTest Test(
        int seed,
        Func<int, double> signal,
        double correlation = 0,
        bool mayBeCorrelated = false
    )
    {
        var random = new Random(seed);
        var spectrum = new HaarSpectrum();
        for (int series = 0; series < Series; series++)
        {
            double error = Normal.Sample(random, 0, 1);
            double Next(int row) =>
                signal(row)
                + (error = correlation * error + Normal.Sample(random, 0, Math.Sqrt(1 - correlation * correlation)));

            spectrum.Add([.. Enumerable.Range(0, Rows).Select(Next)], [.. Enumerable.Repeat(1.0, Rows)]);
        }

        return new(spectrum, maxNoise: 1.3, mayBeCorrelated);
    }
}
