using System.Text.Json.Serialization;
using Finde.Core.Data;
using Finde.Core.Numerics;
using Finde.Core.Systems;

namespace Finde.Core.Sources;

/// <summary>The series on which a trial is measured.</summary>
internal enum EvaluateOn
{
    Test,
    Train,
}

/// <summary>Everything that determines a dataset. In a generated one, series i is the same whatever the number of series.</summary>
internal sealed record DataSettings(
    string System,
    double Dt,
    int Seed,
    int TrainSeries,
    int TrainSteps,
    int TestSeries,
    int TestSteps
)
{
    /// <summary>The <see cref="System"/> of a user's measurements, of which only <see cref="Seed"/> and <see cref="TestSteps"/> apply besides those below.</summary>
    public const string File = "file";

    private const int MaxTrainingSeriesEvaluated = 100;

    /// <summary>The measurements' <see cref="Measurements.ContentHash"/>.</summary>
    public string? Content { get; init; }

    public int Dimension { get; init; }

    public bool Denoise { get; init; }

    public EvaluateOn EvaluateOn { get; init; }

    [JsonIgnore]
    public DataSource Source => Content is null ? DynamicalSystem.Named(System) : new DataSource(Dimension);

    /// <param name="readContent">Finds a user's measurements by their hash.</param>
    public Dataset Load(Func<string, byte[]> readContent, CancellationToken cancellation)
    {
        Dataset data = Content is null
            ? Generate(cancellation)
            : Preprocessing.Prepare(Measurements.FromBytes(readContent(Content), File), Seed, TestSteps, Denoise);
        return EvaluateOn == EvaluateOn.Train ? data.TestedOnTraining(MaxTrainingSeriesEvaluated, TestSteps) : data;
    }

    /// <summary>A built-in system's training series, as if they had been measured.</summary>
    public Measurements AsMeasurements() =>
        new(
            System,
            DynamicalSystem.Named(System).Columns,
            (this with { TestSeries = 1, TestSteps = 1 }).Generate().Train.Series
        );

    public Dataset Generate(CancellationToken cancellation = default)
    {
        var system = DynamicalSystem.Named(System);
        return new Dataset(
            Sample(SeededRandom.Purpose.TrainSeries, TrainSeries, TrainSteps),
            Sample(SeededRandom.Purpose.TestSeries, TestSeries, TestSteps),
            system.Columns
        )
        {
            Step = Dt,
            TimeSlack = system.TimeSlack,
        };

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
                    throw new InputException(
                        $"Series {i} of {System} cannot be integrated at this dt. Try a smaller dt or another data-seed."
                    );
                }
            }

            return new Trajectories(series);
        }
    }
}
