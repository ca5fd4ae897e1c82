using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>
/// Finds every constant sum of up to four species, by meeting in the middle: the sums of two are sorted by how they
/// move, and each is matched with those that move the opposite way.
/// </summary>
internal sealed class ShortSums
{
    /// <summary>A sum's motion is told by its projections on this many random shapes.</summary>
    private const int Projections = 8;

    /// <summary>Two halves match within this many times the error of the coarser.</summary>
    private const double Tolerance = 6;

    /// <summary>A half with more matches than this moves too little to single one out.</summary>
    private const int MaxMatches = 2000;

    /// <summary>[species][projection]. One more species, which never moves, fills out the shorter sums.</summary>
    private readonly double[][] _marks;
    private readonly double[] _errors;

    public ShortSums(Concentrations data)
    {
        // The shapes are mixtures of the species' own, since those are smooth and noise is not.
        var random = new Random(0);
        double[] Shape()
        {
            var shape = new double[data.Species[0].Changes.Length];
            foreach ((Species species, double motion) in data.Species.Zip(data.Motions).Where(one => one.Second > 0))
            {
                Spans.AddScaled(species.Changes, (random.NextDouble() - 0.5) / motion, shape);
            }

            return shape;
        }

        double[][] shapes = [.. Enumerable.Range(0, Projections).Select(_ => Shape())];
        double[] Marks(Species species) =>
            [
                .. shapes.Select(shape =>
                    Spans.Dot(shape, species.Changes) / Spans.Norm(shape) / Math.Sqrt(shape.Length)
                ),
            ];

        _marks = [.. data.Species.Select(Marks), new double[Projections]];
        _errors = [.. data.Species.Select(species => Math.Max(species.Rounding, species.Noise)), 0];
    }

    /// <summary>The members of each sum that may be constant. One whose weight is 2 is named twice.</summary>
    public IEnumerable<int[]> Find(CancellationToken cancellation)
    {
        int none = _marks.Length - 1;
        (int, int)[] halves =
        [
            .. from first in Enumerable.Range(0, none)
            from second in Enumerable.Range(first, none + 1 - first)
            select (first, second),
        ];
        double[] keys = Array.ConvertAll(halves, half => Mark(half, 0));
        Array.Sort(keys, halves);
        foreach ((int, int) half in halves)
        {
            cancellation.ThrowIfCancellationRequested();
            double margin = Tolerance * Error(half);
            int from = FirstFrom(keys, -Mark(half, 0) - margin);
            int to = FirstFrom(keys, -Mark(half, 0) + margin);
            for (int at = from; at < to && to - from <= MaxMatches; at++)
            {
                if (Cancel(half, halves[at], margin))
                {
                    int[] members = [half.Item1, half.Item2, halves[at].Item1, halves[at].Item2];
                    yield return Array.FindAll(members, member => member != none);
                }
            }
        }
    }

    private static int FirstFrom(double[] sorted, double value) =>
        Array.BinarySearch(sorted, value) is var found && found >= 0 ? found : ~found;

    /// <summary>Whether the sum of the halves is still, though the first alone is not.</summary>
    private bool Cancel((int, int) half, (int, int) other, double margin)
    {
        bool moves = false;
        for (int projection = 0; projection < Projections; projection++)
        {
            if (Math.Abs(Mark(half, projection) + Mark(other, projection)) > margin)
            {
                return false;
            }

            moves |= Math.Abs(Mark(half, projection)) > 2 * margin;
        }

        return moves;
    }

    private double Mark((int First, int Second) half, int projection) =>
        _marks[half.First][projection] + _marks[half.Second][projection];

    private double Error((int First, int Second) half) => _errors[half.First] + _errors[half.Second];
}
