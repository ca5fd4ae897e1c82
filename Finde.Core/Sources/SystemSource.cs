using Finde.Core.Data;
using Finde.Core.Numerics;
using Finde.Core.Systems;
using static System.FormattableString;

namespace Finde.Core.Sources;

/// <summary>
/// A built-in system, which each silo simulates for itself. Series i is the same whatever the number of series.
/// </summary>
internal sealed class SystemSource(DynamicalSystem system) : DataSource
{
    /// <summary>Enough to rank models, at less than half the cost of <see cref="PreciseTestSeries"/>.</summary>
    private const int DefaultValidationSeries = 20;

    /// <summary>With the paper's ten, the draw of the series moves a score more than the model does.</summary>
    private const int PreciseTestSeries = 50;

    public override int Dimension => system.Columns.Count;

    public override DataTraits Traits => new(TimeSlack: system.TimeSlack);

    public override IReadOnlyList<TrueInvariant> Invariants => system.Invariants;

    public override IReadOnlyList<(int X, int Y)> Traces => system.Traces;

    public override bool IsPeriodicField => system.IsPeriodicField;

    public override PaperTraining PaperTraining => system.PaperTraining;

    /// <summary>The paper's sizes (appendix C).</summary>
    public DataSettings Defaults =>
        new(
            system.Name,
            system.PaperDt,
            Seed: 0,
            TrainSeries: 1000,
            TrainSteps: 500,
            TestSeries: 10,
            system.PaperTestSteps
        )
        {
            ValidationSeries = DefaultValidationSeries,
        };

    public static SystemSource Named(string name) => new(DynamicalSystem.Named(name));

    public override Dataset Load(DataSettings settings, ContentReader read, CancellationToken cancellation)
    {
        Trajectories train = Simulate(
            settings,
            SeededRandom.Purpose.TrainSeries,
            settings.TrainSeries,
            settings.TrainSteps,
            cancellation
        );
        Trajectories test = Simulate(
            settings,
            SeededRandom.Purpose.TestSeries,
            settings.TestSeries,
            settings.TestSteps,
            cancellation
        );
        Trajectories? validation =
            settings.ValidationSeries == 0
                ? null
                : Simulate(
                    settings,
                    SeededRandom.Purpose.ValidationSeries,
                    settings.ValidationSeries,
                    settings.TestSteps,
                    cancellation
                );
        return new Dataset(train, test, system.Columns)
        {
            Validation = validation,
            Step = settings.Dt,
            Traits = Traits,
        };
    }

    /// <summary>Its training series.</summary>
    public override Measurements ReadMeasurements(DataSettings settings, ContentReader read)
    {
        Trajectories train = Simulate(
            settings,
            SeededRandom.Purpose.TrainSeries,
            settings.TrainSeries,
            settings.TrainSteps,
            default
        );
        return new Measurements(system.Name, system.Columns, train.Series);
    }

    public override Measurements Preview(DataSettings settings, ContentReader read) =>
        ReadMeasurements(Defaults with { TrainSeries = 4, TrainSteps = 100 }, read);

    public override DataSettings WithoutUnusedSettings(DataSettings settings) =>
        settings with
        {
            Denoise = false,
            LongSteps = false,
        };

    public override DataSettings WithMoreTestSeries(DataSettings settings) =>
        settings with
        {
            TestSeries = PreciseTestSeries,
        };

    public override SettingsProblem? Validate(DataSettings settings) =>
        settings.Dt > system.MaxDt
            ? new(Invariant($"dt is out of range: {system.Name} can be generated up to {system.MaxDt}."), "dt")
            : null;

    private Trajectories Simulate(
        DataSettings settings,
        SeededRandom.Purpose purpose,
        int count,
        int steps,
        CancellationToken cancellation
    )
    {
        double[] intervals = [.. Enumerable.Repeat(settings.Dt, steps)];
        var series = new Series[count];
        for (int i = 0; i < count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] states = system.Sample(new SeededRandom(settings.Seed, purpose, i), settings.Dt, steps);
            if (!Spans.AllFinite(states))
            {
                throw new InputException(
                    $"Series {i} of {system.Name} cannot be integrated at this dt. "
                        + "Try a smaller dt or another data-seed."
                );
            }

            series[i] = new Series(states, intervals);
        }

        return new Trajectories(series);
    }
}
