using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>A sum of species with whole weights, and how it behaves in the data. Errors are in the data's units.</summary>
internal sealed class Relation
{
    private readonly Concentrations _data;

    public Relation(int[] weights, Concentrations data)
    {
        (Weights, _data) = (weights, data);
        Members = Networks.Weights.Members(weights);
        double[] changes = data.Sum(weights, species => species.Changes);
        Scatter = changes.RootMeanSquare();
        LargestChange = changes.MaximumAbsolute();
        Rounding = InQuadrature(species => species.Rounding);
        Noise = InQuadrature(species => species.Noise);
        Step = InFull(species => species.Step);
        Size = InFull(species => species.Peak);
    }

    public int[] Weights { get; }

    public int[] Members { get; }

    /// <summary>The root mean square of its changes.</summary>
    public double Scatter { get; }

    public double LargestChange { get; }

    /// <summary>The scatter that rounding would give it.</summary>
    public double Rounding { get; }

    /// <summary>The most that rounding could change it by.</summary>
    public double Step { get; }

    /// <summary>The scatter that measurement noise would give it.</summary>
    public double Noise { get; }

    /// <summary>Its value if every member were at its peak, and counted as positive.</summary>
    public double Size { get; }

    /// <summary>How closely it is known to be constant.</summary>
    public double Error => Math.Max(Scatter, Rounding);

    /// <summary>On every row.</summary>
    public double[] Values => field ??= _data.Sum(Weights, species => species.Values);

    /// <summary>The most by which it differs within one series.</summary>
    public double Range => _data.Range(Values);

    /// <summary>The scatter that its changes from row to row would mean, if they were independent.</summary>
    public double Jitter =>
        _data.Steps.Select(step => Values[step.To] - Values[step.From]).RootMeanSquare() / Math.Sqrt(2);

    /// <summary>Its scatter, as a share of how far it would move if its members moved independently.</summary>
    public double Drift => _data.Table.WithinSeries(Values) / InQuadrature(one => _data.Table.WithinSeries(one.Values));

    /// <summary>The members that are there at the start.</summary>
    public int[] Sources => field ??= Array.FindAll(Members, i => _data.Species[i].Values[0] != 0);

    public double SquaredLength => Members.Sum(i => (double)Weights[i] * Weights[i]);

    public bool IsNonNegative => Array.TrueForAll(Members, i => Weights[i] > 0);

    private double InQuadrature(Func<Species, double> part) =>
        Math.Sqrt(Members.Sum(i => Math.Pow(Weights[i] * part(_data.Species[i]), 2)));

    private double InFull(Func<Species, double> part) =>
        Members.Sum(i => Math.Abs(Weights[i]) * part(_data.Species[i]));
}
