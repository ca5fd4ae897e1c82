using System.Globalization;
using CsCheck;
using Finde.Core.Tuning;
using Finde.Tests.Support;
using MathNet.Numerics.Statistics;

namespace Finde.Tests.Core.Tuning;

public class SamplerTests
{
    private static readonly Dimension Rate = new("rate", null)
    {
        Min = 1e-5,
        Max = 1,
        IsLogarithmic = true,
    };
    private static readonly Dimension Size = new("size", null)
    {
        Min = 1,
        Max = 100,
        IsInteger = true,
    };
    private static readonly Dimension Kind = new("kind", ["a", "b", "c", "d"]) { IsCategorical = true };
    private static readonly Dimension Idle = new("idle", null) { Min = -1, Max = 1 };

    [Fact]
    public void Random_points_leave_no_gaps_on_any_seed() =>
        Gen.Int[0, 1_000_000]
            .Check(20, seed =>
            {
                double[][] points = [.. new HaltonSampler(3, seed).Propose(0, new([], [])).Take(72)];

                Assert.Equal(64, points.Take(64).Select(point => (int)(point[0] * 64)).Distinct().Count());
                Assert.Equal(25, points.Take(25).Select(point => (int)(point[2] * 25)).Distinct().Count());
                Assert.Equal(72, points.Select(point => ((int)(point[0] * 8), (int)(point[1] * 9))).Distinct().Count());
            });

    [Fact]
    public void A_value_lies_in_its_range_and_comes_back_from_its_position() =>
        Gen.Select(Gen.Double[1e-9, 1e3], Gen.Double[1.0001, 1e4], Gen.Bool, Gen.Bool, Gen.Double[0, 1])
            .Check(2000, given =>
            {
                (double min, double ratio, bool log, bool whole, double position) = given;
                min = whole ? Math.Ceiling(min) : min;
                var range = new Dimension("x", null)
                {
                    Min = min,
                    Max = whole ? Math.Ceiling(min * ratio) : min * ratio,
                    IsLogarithmic = log,
                    IsInteger = whole,
                };

                string value = range.ValueAt(position);

                Assert.InRange(Number(value), range.Min, range.Max);
                Assert.InRange(range.PositionOf(value), 0, 1);
                Assert.Equal(1, Number(range.ValueAt(range.PositionOf(value))) / Number(value), 0.01);
                Assert.True(!whole || double.IsInteger(Number(value)));
            });

    [Fact]
    public void Tpe_comes_much_nearer_than_random_search_in_a_space_of_every_kind()
    {
        double Median(SamplerKind sampler) =>
            Enumerable.Range(0, 15).Select(seed => Search(sampler, seed, 60).Min(Loss)).Median();

        Assert.InRange(Median(SamplerKind.Tpe), 0, Median(SamplerKind.Random) / 3);
    }

    [Theory]
    [InlineData(nameof(SamplerKind.Tpe))]
    [InlineData(nameof(SamplerKind.Random))]
    public void A_small_space_is_tried_once_in_full_and_the_search_ends(string sampler)
    {
        var settings = new SearchSettings([Kind, Size with { Max = 6 }], Trials: 50)
        {
            Sampler = Enum.Parse<SamplerKind>(sampler),
            Parallel = 2,
        };
        var study = new Study(settings, (candidate, _) => new Merit(candidate % 7), _ => true);

        study.Advance();

        Assert.Equal(24, study.Candidates.Count);
        Assert.Equal(24, study.Candidates.Select(values => string.Join(' ', values)).Distinct().Count());
        Assert.Equal(6, study.Winner);
    }

    [Fact]
    public void Importance_goes_to_the_settings_that_move_the_score_wherever_the_sampler_looked()
    {
        Dimension[] space = [Rate, Size, Kind, Idle];
        var settings = new SearchSettings(space, 1);
        Observation[] seen =
        [
            .. Search(SamplerKind.Tpe, 0, 60)
                .Select(values => new Observation(settings.PointOf(values), 0, -Loss(values))),
        ];

        double[] shares = Importance.Of(space, seen);

        // Over the whole space the terms' variances are 5.56, 0.74 and 0.19.
        Assert.Equal([0.86, 0.11, 0.03, 0], shares, (expected, actual) => Math.Abs(expected - actual) < 0.02);
        Assert.Null(Importance.Of(space, seen[..9]));
    }

    private static double Number(string value) => double.Parse(value, CultureInfo.InvariantCulture);

    private static double Loss(string[] values) =>
        Math.Pow(Math.Log10(Number(values[0])) + 2, 2)
        + Math.Pow((Number(values[1]) - 50) / 29.4, 2)
        + (values[2] == "c" ? 0 : 1);

    private static List<string[]> Search(SamplerKind sampler, int seed, int trials)
    {
        var settings = new SearchSettings([Rate, Size, Kind, Idle], trials)
        {
            Sampler = sampler,
            Seed = seed,
            Parallel = 8,
        };
        Study study = null;
        study = new Study(settings, (candidate, _) => new Merit(-Loss(study.Candidates[candidate])), _ => true);
        study.Advance();
        return [.. study.Candidates];
    }
}
