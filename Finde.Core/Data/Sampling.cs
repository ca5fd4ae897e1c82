using Finde.Core.Numerics;

namespace Finde.Core.Data;

/// <summary>
/// Takes the rows that a model steps between: every <paramref name="stride"/>-th, each with the inputs that act until
/// the next.
/// </summary>
internal sealed class Sampling(Measurements data, int stride)
{
    private readonly int[] _inputs = data.Conditions?.Inputs ?? [];

    private bool[] IsStepped =>
        field ??= InputCourse.AreStepped([.. data.Trajectories.Series.Select(series => series.SelectColumns(_inputs))]);

    /// <summary>Samples each series from each of its first <paramref name="phases"/> rows.</summary>
    public Trajectories Apply(Trajectories part, int phases)
    {
        if (stride == 1 && _inputs.Length == 0)
        {
            return part;
        }

        IEnumerable<Series> sampled =
            from series in part.Series
            from first in Enumerable.Range(0, phases)
            where series.Steps - first >= stride
            select Sample(series, first);
        return new([.. sampled]);
    }

    private Series Sample(Series series, int first)
    {
        Series sampled = series.Subsample(stride, first);
        if (_inputs.Length == 0)
        {
            return sampled;
        }

        var course = new InputCourse(series.SelectColumns(_inputs), IsStepped);
        for (int step = 0, row = first; step < sampled.Steps; step++, row += stride)
        {
            double[] acting = course.Mean(course.Times[row], course.Times[row + stride]);
            data.Conditions!.SetInputs(acting, sampled.States.Row(step, series.Dimension));
        }

        return sampled;
    }
}
