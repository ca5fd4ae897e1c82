using Finde.Core.Numerics;

namespace Finde.Core.Data;

/// <summary>What --velocities adds: each element's rate of change, from local polynomials.</summary>
internal static class EstimatedVelocities
{
    public static Measurements AddTo(Measurements data)
    {
        int[] state = data.State;
        int n = data.Columns.Count;
        var positions = new Trajectories([.. data.Trajectories.Series.Select(series => series.SelectColumns(state))]);
        int halfWidth = Smoothing.ChooseHalfWidth(positions, Noise.Estimate(positions), positions.Moments().Deviation);

        Series Extended(Series series, Series moving)
        {
            double[] rates = Smoothing.Fit(moving, halfWidth).Rates;
            var states = new double[series.States.Length + rates.Length];
            for (int step = 0; step <= series.Steps; step++)
            {
                Span<double> row = states.Row(step, n + state.Length);
                series[step].CopyTo(row);
                rates.Row(step, state.Length).CopyTo(row[n..]);
            }

            return series with
            {
                States = states,
            };
        }

        IEnumerable<string> names = data.StateColumns.Select(name => ColumnNames.WithoutUnit(name) + "_dot");
        return data.With(
            data.Conditions,
            [.. data.Trajectories.Series.Zip(positions.Series, Extended)],
            [.. data.Columns, .. names]
        );
    }
}
