using Finde.Core.Data;

namespace Finde.Core.Sources;

/// <summary>A user's measurements, which the client has uploaded under their content hash.</summary>
internal sealed class FileSource(string content, int dimension, FieldGrid? grid = null, Conditions? conditions = null)
    : DataSource
{
    /// <summary>Its <see cref="DataSettings.System"/>.</summary>
    public const string Name = "file";

    /// <summary>The longest rollout, as in the paper's longest test series.</summary>
    private const int DefaultTestSteps = 10_000;

    public override int Dimension => dimension;

    public override FieldGrid? Grid => grid;

    public override Conditions? Conditions => conditions;

    public override bool IsPeriodicField => grid?.IsRing == true;

    public override DataTraits Traits => DataTraits.Measured;

    public DataSettings Defaults =>
        new(Name, Dt: 0, Seed: 0, TrainSeries: 0, TrainSteps: 0, TestSeries: 0, DefaultTestSteps)
        {
            Content = content,
            Dimension = dimension,
            Grid = grid,
            Conditions = conditions,
            ValidationSeries = Preprocessing.MaxTestSeries,
        };

    public override Dataset Load(DataSettings settings, ContentReader read, CancellationToken cancellation) =>
        Preprocessing.Prepare(
            ReadMeasurements(settings, read),
            settings.Seed,
            settings.TestSteps,
            settings.Denoise,
            settings.ValidationSeries,
            settings.LongSteps
        );

    public override Measurements ReadMeasurements(DataSettings settings, ContentReader read) =>
        Measurements.FromBytes(read(content), Name);

    public override Trajectories TrainingSample(DataSettings settings, ContentReader read) =>
        DataSplit.InThree(ReadMeasurements(settings, read).SelectColumns(State).Whole, settings.Seed).Train;

    /// <summary>A step that the user gave was applied as the file was read, and is part of its content.</summary>
    public override DataSettings WithoutUnusedSettings(DataSettings settings) => settings with { Dt = 0 };

    /// <summary>
    /// Validation series are taken from what would otherwise be trained on, so it matters whether there are any.
    /// </summary>
    public override DataSettings TrainingPart(DataSettings settings) =>
        base.TrainingPart(settings) with
        {
            ValidationSeries = Math.Min(1, settings.ValidationSeries),
        };

    public override SettingsProblem? Validate(DataSettings settings)
    {
        const string Cause =
            "train-series, train-steps and test-series size a generated dataset. Of a file, "
            + "a fifth is held out to validate and a fifth to test.";
        bool isSized = settings.TrainSeries + settings.TrainSteps + settings.TestSeries > 0;
        return isSized ? new(Cause, "train-series", "train-steps", "test-series") : null;
    }
}
