using Finde.Core.Data;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Orbits;

/// <summary>The columns that are positions, and those that are their velocities, in the same order.</summary>
internal sealed record Coordinates(int[] Positions, int[] Velocities)
{
    /// <summary>A velocity's integral may miss its position's change by this share, as at eight samples a period.</summary>
    private const double MaxMismatch = 0.06;

    /// <summary>Null if the columns do not pair up.</summary>
    public static Coordinates? Of(Trajectories data)
    {
        int count = data.Dimension / 2;
        int[] all = [.. Enumerable.Range(0, data.Dimension)];
        if (Kinematics.Detect(data) is { } pairs)
        {
            int[] order = pairs.Order is null ? all : [.. pairs.Order.Split(',').Select(int.Parse)];
            return new(order[..count], order[count..]);
        }

        Coordinates[] layouts =
        [
            new(all[..count], all[count..]),
            new([.. all.Where(int.IsEvenInteger)], [.. all.Where(int.IsOddInteger)]),
            new(all[count..], all[..count]),
        ];
        return Array.Find(layouts, layout => layout.AreRatesUpToAFactor(data));
    }

    /// <summary>Momenta are rates times a mass, and the time may be in other units than the velocities.</summary>
    private bool AreRatesUpToAFactor(Trajectories data)
    {
        var steps = (
            from series in data.Series
            from step in Enumerable.Range(0, series.Steps)
            from pair in Positions.Zip(Velocities)
            select (
                Change: series[step + 1][pair.First] - series[step][pair.First],
                Integral: (series[step + 1][pair.Second] + series[step][pair.Second]) * series.Intervals[step]
            )
        ).ToArray();
        double[] changes = [.. steps.Select(step => step.Change)];
        double[] integrals = [.. steps.Select(step => step.Integral)];
        double cosine = Spans.Dot(changes, integrals) / Spans.Norm(changes) / Spans.Norm(integrals);
        return cosine >= Math.Sqrt(1 - MaxMismatch * MaxMismatch);
    }
}
