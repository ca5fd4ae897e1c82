using Finde.Core.Numerics;

namespace Finde.Core.Data.Files;

/// <summary>
/// Recognises a solver's own steps, in a column whose name does not say that it is the time. A measured column may also
/// only rise, but no other column is a rate with respect to it.
/// </summary>
internal static class UnevenTime
{
    /// <summary>A rate's integral may miss a column's change by this share, as at twenty samples a period.</summary>
    private const double MaxMismatch = 0.01;

    /// <summary>Fewer steps could agree by chance.</summary>
    private const int MinSteps = 10;

    /// <summary>This bounds the time, since every two columns are compared.</summary>
    private const int MaxColumns = 12;

    /// <summary>Whether it only rises, and one of the others is the rate of another with respect to it.</summary>
    public static bool IsShown(Column time, Column[] others, Column? series)
    {
        (int Before, int After)[] steps = [.. time.Pairs(series)];
        if (steps.Length < MinSteps || !time.OnlyRises(series))
        {
            return false;
        }

        double[] Changes(Column column) => [.. steps.Select(step => column.Change(step.Before, step.After))];

        double[] Integrals(Column rate) =>
            [.. steps.Zip(Changes(time), (step, dt) => (rate.Values[step.Before] + rate.Values[step.After]) * dt / 2)];

        Column[] compared = [.. others.Take(MaxColumns)];
        double[][] integrals = [.. compared.Select(Integrals)];
        return compared.Select(Changes).Any(changes => integrals.Any(integral => Agree(changes, integral)));
    }

    private static bool Agree(double[] changes, double[] integrals) =>
        MathNet.Numerics.Distance.Euclidean(changes, integrals) < MaxMismatch * Spans.Norm(changes);
}
