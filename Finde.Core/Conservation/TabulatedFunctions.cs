using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Conservation;

/// <summary>Some functions of the state, tabulated on a sample.</summary>
/// <param name="Residuals">[rows, count]: each value less its series' mean.</param>
/// <param name="SeriesMeans">[series, count]: those means.</param>
/// <param name="Gradients">[gradient rows, N, count].</param>
internal sealed record TabulatedFunctions(
    StateSample Sample,
    int Count,
    double[] Residuals,
    double[] SeriesMeans,
    double[] Gradients
)
{
    /// <summary>
    /// Writes the values at u, and, unless <paramref name="jacobian"/> is empty, adds their gradients to it, [count,
    /// N].
    /// </summary>
    public delegate void Evaluator(ReadOnlySpan<double> u, Span<double> values, Span<double> jacobian);

    public static TabulatedFunctions Of(StateSample sample, int count, Evaluator evaluate)
    {
        int n = sample.Dimension;
        double[] values = new double[sample.Rows * count];
        double[] jacobians = new double[sample.GradientRows.Length * count * n];
        for (int row = 0, taken = 0; row < sample.Rows; row++)
        {
            bool wanted = taken < sample.GradientRows.Length && sample.GradientRows[taken] == row;
            evaluate(
                sample.States.Row(row, n),
                values.Row(row, count),
                wanted ? jacobians.Row(taken++, count * n) : []
            );
        }

        return Of(sample, count, values, jacobians);
    }

    public static TabulatedFunctions Of(StateSample sample, Expression[] formulas) =>
        Of(sample, formulas.Length, (u, values, jacobian) =>
        {
            for (int i = 0; i < formulas.Length; i++)
            {
                values[i] = formulas[i].Value(u);
                if (!jacobian.IsEmpty)
                {
                    formulas[i].AddGradient(u, 1, jacobian.Row(i, u.Length));
                }
            }
        });

    /// <summary>The one quantity Σ weight·term.</summary>
    public TabulatedFunctions Combine(double[] weights)
    {
        double[] Sum(double[] table) =>
            [.. Enumerable.Range(0, table.Length / Count).Select(row => Spans.Dot(weights, table.Row(row, Count)))];
        return new(Sample, 1, Sum(Residuals), Sum(SeriesMeans), Sum(Gradients));
    }

    /// <param name="jacobians">[gradient rows, count, N], in the data's units.</param>
    public static TabulatedFunctions Of(StateSample sample, int count, double[] values, double[] jacobians)
    {
        int n = sample.Dimension;
        var gradients = new double[jacobians.Length];
        for (int at = 0; at < gradients.Length; at++)
        {
            int row = at / (n * count);
            int i = at / count % n;
            int term = at % count;
            gradients[at] = jacobians[(row * count + term) * n + i] * sample.Deviation[i];
        }

        double[] levels = sample.Centre(values, count);
        return new(sample, count, values, levels, gradients);
    }
}
