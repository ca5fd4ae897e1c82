using Finde.Core.Data;
using Finde.Core.Solvers;

namespace Finde.Core.Systems;

/// <summary>Everything that determines a generated dataset. Series i is the same whatever the number of series.</summary>
internal sealed record DataSettings(string System, double Dt, int Seed, int TrainSeries, int TrainSteps, int TestSeries, int TestSteps)
{
    public Dataset Generate(CancellationToken cancellation = default)
    {
        var system = DynamicalSystem.Named(System);
        return new Dataset(
            Sample(SeededRandom.Purpose.TrainSeries, TrainSeries, TrainSteps),
            Sample(SeededRandom.Purpose.TestSeries, TestSeries, TestSteps),
            system.TimeSlack);

        Trajectories Sample(SeededRandom.Purpose purpose, int count, int steps)
        {
            double[] intervals = [.. Enumerable.Repeat(Dt, steps)];
            var series = new Series[count];
            for (int i = 0; i < count; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                series[i] = new Series(system.Sample(new SeededRandom(Seed, purpose, i), Dt, steps), intervals);
                if (!Spans.AllFinite(series[i].States))
                {
                    throw new InputException($"Series {i} of {System} cannot be integrated at this dt. Try a smaller dt or another data-seed.");
                }
            }

            return new Trajectories(series);
        }
    }
}
