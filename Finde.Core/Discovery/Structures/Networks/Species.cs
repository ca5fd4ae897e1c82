using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>One column that changes.</summary>
/// <param name="Column">Its place in the measurements.</param>
/// <param name="Values">On every row.</param>
/// <param name="Changes">Its departures from the mean, on the rows that are searched.</param>
internal sealed record Species(int Column, double[] Values, double[] Changes)
{
    /// <summary>The root mean square of the <see cref="Changes"/>.</summary>
    public double Motion => Spans.Norm(Changes) / Math.Sqrt(Changes.Length);

    public required double Peak { get; init; }

    /// <summary>The root mean square error of its rounding.</summary>
    public required double Rounding { get; init; }

    /// <summary>The largest step between the numbers that could have been written.</summary>
    public required double Step { get; init; }

    /// <summary>The deviation of its measurement noise, or 0 if the data has none.</summary>
    public required double Noise { get; init; }
}
