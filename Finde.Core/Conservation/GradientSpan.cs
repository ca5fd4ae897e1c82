using Finde.Core.Numerics;

namespace Finde.Core.Conservation;

/// <summary>
/// The quantities accepted so far, on one sample. Any function of them is conserved as well, and its gradient lies in
/// the span of theirs at every state. So only the part of a gradient outside that span is new.
/// </summary>
internal sealed class GradientSpan(StateSample sample)
{
    /// <summary>Each is [gradient rows, N], and at each row they are orthonormal.</summary>
    private readonly List<double[]> _directions = [];

    public void Add(TabulatedFunctions one)
    {
        double[] direction = Orthogonalize(one);
        for (int row = 0; row < sample.GradientRows.Length; row++)
        {
            Span<double> gradient = direction.Row(row, sample.Dimension);
            Spans.ScaleRows([1 / (Spans.Norm(gradient) + double.Epsilon * 1e100)], gradient);
        }

        _directions.Add(direction);
    }

    /// <summary>The gradients, [gradient rows, N, count], less their parts in the span.</summary>
    public double[] Orthogonalize(TabulatedFunctions quantities)
    {
        int n = sample.Dimension;
        int count = quantities.Count;
        double[] free = [.. quantities.Gradients];
        double[] along = new double[count];
        foreach (double[] direction in _directions)
        {
            for (int first = 0; first < direction.Length; first += n)
            {
                Array.Clear(along);
                for (int at = first; at < first + n; at++)
                {
                    Spans.AddScaled(free.Row(at, count), direction[at], along);
                }

                for (int at = first; at < first + n; at++)
                {
                    Spans.AddScaled(along, -direction[at], free.Row(at, count));
                }
            }
        }

        return free;
    }
}
