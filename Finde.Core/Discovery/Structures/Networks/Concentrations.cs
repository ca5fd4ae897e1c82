using Finde.Core.Data;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>The species of a network, each with its precision. No row is cleaned away: a fast transient is evidence.</summary>
internal sealed class Concentrations
{
    /// <summary>This bounds the time of the search. What it finds is tested on every row.</summary>
    private const int MaxRows = 1000;

    /// <summary>Thinning keeps this many of each series' first rows, where the fast reactions show.</summary>
    private const int KeptAtStart = 50;

    /// <summary>Fine detail under this share of the motion is a solver's interpolation, which keeps the totals.</summary>
    private const double MinNoiseShare = 1e-4;

    /// <summary>Fine detail of up to this many times the rounding is the rounding.</summary>
    private const double MinNoisePerRounding = 3;

    /// <summary>A column that moves by no more than this share of its size is constant.</summary>
    private const double MinMotion = 1e-14;

    /// <summary>A count has no error. This one is small enough for one molecule in one row to show.</summary>
    private const double CountError = 0.003;

    private readonly int[][] _searchedRows;

    public Concentrations(Trajectories data)
    {
        Table = new SeriesTable(data.Series);
        int stride = (Table.Rows + MaxRows - 1) / MaxRows;
        _searchedRows = [.. Table.Ranges.Select(range => Thinned(range, stride))];
        Species = [.. Table.Columns.Index().Where(column => Moves(column.Item)).Select(Describe)];
        Motions = [.. Species.Select(one => one.Motion)];
    }

    public SeriesTable Table { get; }

    public Species[] Species { get; private set; }

    /// <summary>Of each species.</summary>
    public double[] Motions { get; private set; }

    public int Count => Species.Length;

    /// <summary>Whether the values are taken to scatter by more than their rounding.</summary>
    public bool IsNoisy => Species.Any(one => one.Noise > 0);

    /// <summary>Each pair of successive rows of the search.</summary>
    public IEnumerable<(int From, int To)> Steps => _searchedRows.SelectMany(rows => rows.Zip(rows.Skip(1)));

    /// <summary>The same species as exact counts of molecules. Null if some value is not whole.</summary>
    public Concentrations? AsCounts() =>
        Species.All(one => one.Values.All(double.IsInteger))
            ? With(one => one with { Rounding = CountError, Step = CountError })
            : null;

    /// <summary>The same species with their noise. Null if they show none beyond their rounding.</summary>
    public Concentrations? WithNoise()
    {
        NoiseModel noise = NoiseModel.Of(new(Table.Series));
        return noise.IsMeasured && 2 * Species.Count(one => StandsOut(noise.Bound[one.Column], one)) > Count
            ? With(one => one with { Noise = noise.Bound[one.Column] })
            : null;
    }

    /// <summary>
    /// The same species, with less trust in some steps. Each series is cut there, and the change across the cut becomes
    /// a row of its own.
    /// </summary>
    /// <param name="errors">For each such step, how many times the rounding a total may change by.</param>
    public Concentrations Discounting(IReadOnlyDictionary<(int From, int To), double> errors)
    {
        HashSet<int> cuts = [.. errors.Keys.Select(step => step.To)];
        List<List<int>> pieces = [];
        foreach (int[] rows in _searchedRows)
        {
            foreach (int row in rows)
            {
                if (row == rows[0] || cuts.Contains(row))
                {
                    pieces.Add([]);
                }

                pieces[^1].Add(row);
            }
        }

        double[] Changes(double[] values) =>
            [
                .. pieces.SelectMany(rows => Centred(values, rows)),
                .. errors.Select(step => (values[step.Key.To] - values[step.Key.From]) / step.Value),
            ];

        return With(one => one with { Changes = Changes(one.Values) });
    }

    private Concentrations With(Func<Species, Species> change)
    {
        var copy = (Concentrations)MemberwiseClone();
        copy.Species = [.. Species.Select(change)];
        copy.Motions = [.. copy.Species.Select(one => one.Motion)];
        return copy;
    }

    /// <summary>Σ weight·part over the species.</summary>
    public double[] Sum(int[] weights, Func<Species, double[]> part)
    {
        var sum = new double[part(Species[0]).Length];
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] != 0)
            {
                Spans.AddScaled(part(Species[i]), weights[i], sum);
            }
        }

        return sum;
    }

    /// <summary>The most by which the values differ within one series.</summary>
    public double Range(double[] values) => Table.Ranges.Max(rows => values[rows].Max() - values[rows].Min());

    private static bool StandsOut(double noise, Species species) =>
        noise > MinNoiseShare * species.Motion && noise > MinNoisePerRounding * species.Rounding;

    private static int[] Thinned(Range range, int stride)
    {
        int first = range.Start.Value;
        IEnumerable<int> rows = Enumerable.Range(0, range.End.Value - first);
        return [.. rows.Where(row => row < KeptAtStart || row % stride == 0).Select(row => first + row)];
    }

    private static IEnumerable<double> Centred(double[] values, IReadOnlyList<int> rows)
    {
        // The first value comes off first, so that the mean is as precise as the changes.
        double[] changes = [.. rows.Select(row => values[row] - values[rows[0]])];
        double mean = changes.Average();
        return changes.Select(change => change - mean);
    }

    private bool Moves(double[] values) => Range(values) > MinMotion * values.MaximumAbsolute();

    private Species Describe((int Index, double[] Values) column)
    {
        double[] values = column.Values;
        double peak = values.MaximumAbsolute();
        double[] searched = [.. _searchedRows.SelectMany(rows => rows).Select(row => values[row])];
        double[] steps = Resolution.Steps([.. searched, peak]);
        return new(column.Index, values, [.. _searchedRows.SelectMany(rows => Centred(values, rows))])
        {
            Peak = peak,
            Rounding = steps.RootMeanSquare() / Math.Sqrt(12),
            Step = steps.Max(),
            Noise = 0,
        };
    }
}
