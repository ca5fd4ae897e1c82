using Finde.Core.Data;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>The mean of every term over the grid: on each row in each scheme, on the controls, and under more noise.</summary>
internal sealed class IntegralTable
{
    /// <summary>Under noise, rows are averaged in blocks, as far as leaves each series this many.</summary>
    private const int MinBlocks = 24;

    public IntegralTable(FieldSample sample, Density[] terms, ParallelOptions parallel)
    {
        Sample = sample;
        Terms = terms;
        Schemes = Scheme.For(sample.Grid, sample.IsNoisy);
        Integrator[] integrators = [.. Schemes.Select(scheme => new Integrator(sample, terms, scheme))];

        // For each row: the means in each scheme, then those of a control, and then what more noise adds.
        double[][] Measure((int Draw, (Series, int) Row) at)
        {
            double[][] state = sample.State(at.Row);
            double[][] means = [.. integrators.Select(integrator => integrator.Means(state))];
            double[] control = integrators[0].Means(sample.Control(state, at.Draw));
            double[] noisier = integrators[0].Means(sample.WithMoreNoise(at.Row, at.Draw));
            return [.. means, control, [.. noisier.Zip(means[0], (noisy, plain) => noisy - plain)]];
        }

        double[][][] measured = parallel.Map(FieldSample.Rows(sample.Pooled).Index(), Measure);
        double[][][] Part(Index which) => BySeries(sample.Pooled, [.. measured.Select(row => row[which])]);

        Means = [.. Schemes.Select((_, scheme) => Part(scheme))];
        Block = sample.IsNoisy ? Math.Max(1, sample.Pooled.Max(series => series.Steps + 1) / MinBlocks) : 1;
        Drifts = [.. Means.Select(table => Courses.Covariance(table, Block))];
        Halves =
        [
            .. Means.Select(table =>
                new[]
                {
                    Courses.Covariance([.. table.Select(series => series[..(series.Length / 2)])], Block),
                    Courses.Covariance([.. table.Select(series => series[(series.Length / 2)..])], Block),
                }
            ),
        ];
        Control = Courses.Covariance(Part(^2), block: 1);
        Noise = Courses.Covariance(Part(^1), block: 1);
    }

    public FieldSample Sample { get; }

    public Density[] Terms { get; }

    public Scheme[] Schemes { get; }

    /// <summary>[scheme][series][row][term].</summary>
    public double[][][][] Means { get; }

    /// <summary>The rows that are averaged for <see cref="Drifts"/>.</summary>
    public int Block { get; }

    /// <summary>For each scheme, the terms' covariance within series.</summary>
    public SymmetricMatrix[] Drifts { get; }

    /// <summary>For each scheme, the same in the first and in the second half of the series.</summary>
    public SymmetricMatrix[][] Halves { get; }

    /// <summary>Their covariance if nothing were conserved but the field's mean.</summary>
    public SymmetricMatrix Control { get; }

    /// <summary>The covariance that noise gives one row.</summary>
    public SymmetricMatrix Noise { get; }

    /// <summary>[series][row] of a sum of terms on the test rows.</summary>
    public double[][] OnTestRows(IntegralSum sum, ParallelOptions parallel)
    {
        var integrator = new Integrator(Sample, [.. sum.Terms.Select(term => Terms[term])], Schemes[sum.Scheme]);
        double[] values = parallel.Map(FieldSample.Rows(Sample.Test), row =>
            Spans.Dot(sum.Weights, integrator.Means(Sample.State(row)))
        );
        return BySeries(Sample.Test, values);
    }

    private static T[][] BySeries<T>(Series[] all, T[] rows)
    {
        int next = 0;
        return Array.ConvertAll(all, series => rows[next..(next += series.Steps + 1)]);
    }
}
