using Finde.Core.Discovery.Preparation;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Balancing;

/// <summary>What the inputs do between two rows. No file says so, and each usual course is tried.</summary>
/// <param name="Held">The inputs that keep one value over a step. The others change smoothly.</param>
/// <param name="IsLate">Whether a row has the value of the step before it, rather than of the step after it.</param>
internal sealed record InputTiming(int[] Held, bool IsLate = false)
{
    /// <summary>An input with this share of its deviation in its finest detail is white: that detail is no noise.</summary>
    private const double WhiteShare = 0.3;

    /// <summary>Noise has a root mean square near its median size. Rare jumps raise only the first.</summary>
    private const double JumpRatio = 2;

    /// <summary>All smooth, all held in either way, and held only where they jump.</summary>
    public static IEnumerable<InputTiming> All(Observations data, SeriesTable table)
    {
        int[] rough = [.. data.Inputs.Where(input => IsWhite(table, input) || Jumps(table, input))];
        yield return new([]);
        if (data.Inputs.Length > 0)
        {
            yield return new(data.Inputs);
            yield return new(data.Inputs, IsLate: true);
        }

        if (rough.Length > 0 && rough.Length < data.Inputs.Length)
        {
            yield return new(rough);
        }
    }

    /// <summary>
    /// By how much a row may miss an input's mean over its step. That is its noise, and unless it is held, also the unknown
    /// times of its jumps. A white input's noise cannot be measured, and is taken to be like the state's.
    /// </summary>
    public double Error(int input, SeriesTable table, Observations data)
    {
        double[] detail = Detail(table, input);
        if (!Held.Contains(input))
        {
            return detail.RootMeanSquare();
        }

        return IsWhite(table, input)
            ? data.NoiseShare * table.Columns[input].PopulationStandardDeviation()
            : NoiseModel.RobustDeviation(detail);
    }

    private static bool IsWhite(SeriesTable table, int input) =>
        NoiseModel.RobustDeviation(Detail(table, input))
        > WhiteShare * table.Columns[input].PopulationStandardDeviation();

    private static bool Jumps(SeriesTable table, int input) =>
        Detail(table, input) is var detail && detail.RootMeanSquare() > JumpRatio * NoiseModel.RobustDeviation(detail);

    /// <summary>Its fourth differences, scaled so that white noise keeps its deviation.</summary>
    private static double[] Detail(SeriesTable table, int input)
    {
        double[] u = table.Columns[input];
        IEnumerable<int> rows = table.Ranges.SelectMany(range =>
            Enumerable.Range(range.Start.Value, range.End.Value - range.Start.Value - 4)
        );
        return [.. rows.Select(i => (u[i] - 4 * u[i + 1] + 6 * u[i + 2] - 4 * u[i + 3] + u[i + 4]) / Math.Sqrt(70))];
    }
}
