using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Solvers;
using Finde.Core.Trials;

namespace Finde.Tests.Core.Trials;

/// <summary>The truth moves at unit speed in steps of 0.1, and the training data's deviation is 1.</summary>
public class MetricsTests
{
    [Fact]
    public void The_one_step_error_is_that_of_the_state_and_is_not_divided_by_the_step() =>
        Assert.Equal(
            0.03 * 0.03,
            Metrics.OneStepError(Moving(_ => 1.3), Data(0, 0, 50).Test, long.MaxValue).Value,
            1e-15
        );

    [Fact]
    public void A_pair_that_cannot_be_predicted_counts_as_standing_still() =>
        Assert.Equal(
            0.1 * 0.1 / 2,
            Metrics.OneStepError(Moving(x => x < 40 ? 1 : double.NaN), Data(0, 0, 50).Test, maxPairs: 20).Value,
            1e-15
        );

    [Fact]
    public void A_model_that_predicts_nothing_has_no_error() =>
        Assert.Null(Metrics.OneStepError(Moving(_ => double.NaN), Data(0, 0).Test, long.MaxValue));

    [Theory]
    [InlineData(0, 0.03)] // The error 0.03·s reaches √0.01 at step 4.
    [InlineData(5, 0.19)] // With the truth five steps ahead, 0.03·s − 0.5 reaches it at step 20.
    public void The_valid_time_ends_before_the_first_step_that_errs(int slack, double expected) =>
        Assert.Equal(expected, Vpt(Moving(_ => 1.301), Data(slack, 0)), 1e-12);

    [Fact]
    public void A_series_that_breaks_down_ends_its_own_valid_time_alone() =>
        Assert.Equal(
            (1 + 0.25 + 1) / 3,
            Vpt(Moving(x => x is > 52.52 and < 70 ? double.NaN : 1), Data(0, 0, 50, 80)),
            1e-12
        );

    private static double Vpt(Predictor predictor, Dataset data) =>
        Metrics.ValidPredictionTime(predictor, data, data.Test).Mean;

    private static Dataset Data(int slack, params double[] starts) =>
        new(
            new Trajectories([new Series([-1, 1], [1])]),
            new Trajectories([
                .. starts.Select(start => new Series(
                    [.. Enumerable.Range(0, 101).Select(step => start + 0.1 * step)],
                    [.. Enumerable.Repeat(0.1, 100)]
                )),
            ]),
            ["x"]
        )
        {
            Traits = new(TimeSlack: slack),
        };

    private static Predictor Moving(Func<double, double> speed) =>
        new(new Line(speed), Scaling.None(1), new Solver(Tableau.Rk4));

    private sealed class Line(Func<double, double> speed) : IModel
    {
        public ModelShape Shape => new(1, 1, BaseModel.Node, Variant.Base, 0);

        public int Capacity => 2;

        public double Epsilon => 0;

        public void BaseField(ReadOnlySpan<double> states, Span<double> rates) =>
            states.ToArray().Select(speed).ToArray().CopyTo(rates);

        public void Invariants(ReadOnlySpan<double> states, Span<double> values) => throw new NotSupportedException();

        public void Jacobian(ReadOnlySpan<double> states, Span<double> jacobians) => throw new NotSupportedException();

        public void DiscreteJacobian(
            ReadOnlySpan<double> states,
            ReadOnlySpan<double> increments,
            Span<double> jacobians
        ) => throw new NotSupportedException();
    }
}
