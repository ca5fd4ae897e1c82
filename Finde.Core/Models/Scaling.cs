using System.Text.Json.Serialization;
using Finde.Core.Data;

namespace Finde.Core.Models;

/// <summary>
/// The coordinates that a model works in, z = (u − Centre)/Spread and τ = t/TimeUnit, and the map from what its base
/// network gives to a rate: dz/dτ = RateScale∘raw + RateOffset. Each array has one entry for each element of the state.
/// </summary>
internal sealed record Scaling(
    double[] Centre,
    double[] Spread,
    double[] RateScale,
    double[] RateOffset,
    double TimeUnit = 1
)
{
    /// <summary>
    /// For a <see cref="MechanicalForm"/>: the matrices that whiten z's positions and its velocities, [2, N/2, N/2].
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? Whitening { get; init; }

    public double[] WhiteningOrIdentity()
    {
        int half = Spread.Length / 2;
        double[] identity = [.. Enumerable.Range(0, half * half).Select(at => at % (half + 1) == 0 ? 1.0 : 0)];
        return Whitening ?? [.. identity, .. identity];
    }

    /// <summary>The user's own units, as in the paper.</summary>
    public static Scaling None(int dimension)
    {
        double[] zeros = new double[dimension];
        double[] ones = [.. Enumerable.Repeat(1.0, dimension)];
        return new(zeros, ones, ones, zeros);
    }

    public void Encode(Batch batch)
    {
        EncodeStates(batch.States);
        EncodeIntervals(batch.Intervals);
        Map(batch.Increments, static (scaling, value, i) => value / scaling.Spread[i]);
    }

    public void EncodeStates(Span<double> states) =>
        Map(states, static (scaling, value, i) => (value - scaling.Centre[i]) / scaling.Spread[i]);

    public void EncodeIntervals(Span<double> intervals)
    {
        foreach (ref double interval in intervals)
        {
            interval /= TimeUnit;
        }
    }

    public void DecodeIncrements(Span<double> increments) =>
        Map(increments, static (scaling, value, i) => value * scaling.Spread[i]);

    public void ScaleRates(Span<double> rates)
    {
        for (int at = 0; at < rates.Length; at += RateScale.Length)
        {
            for (int i = 0; i < RateScale.Length; i++)
            {
                rates[at + i] = rates[at + i] * RateScale[i] + RateOffset[i];
            }
        }
    }

    public void ScaleRatesAdjoint(Span<double> gradients)
    {
        for (int at = 0; at < gradients.Length; at += RateScale.Length)
        {
            for (int i = 0; i < RateScale.Length; i++)
            {
                gradients[at + i] *= RateScale[i];
            }
        }
    }

    private void Map(Span<double> table, Func<Scaling, double, int, double> map)
    {
        for (int at = 0; at < table.Length; at += Spread.Length)
        {
            for (int i = 0; i < Spread.Length; i++)
            {
                table[at + i] = map(this, table[at + i], i);
            }
        }
    }
}
