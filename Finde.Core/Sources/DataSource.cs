using Finde.Core.Data;
using Finde.Core.Systems;

namespace Finde.Core.Sources;

/// <summary>A user's uploaded measurements, by their content hash.</summary>
internal delegate byte[] ContentReader(string hash);

/// <summary>
/// One kind of data: a built-in system or a user's file. Everything in which the kinds differ is here, and
/// <see cref="DataSettings.Source"/> is the one place that tells them apart.
/// </summary>
internal abstract class DataSource
{
    /// <summary>The number of columns, with the parameters and the inputs.</summary>
    public abstract int Dimension { get; }

    /// <summary>Null if every column is state.</summary>
    public virtual Conditions? Conditions => null;

    /// <summary>The columns that a model predicts.</summary>
    public int[] State => Conditions.StateOf(Dimension, Conditions);

    public abstract DataTraits Traits { get; }

    public virtual IReadOnlyList<TrueInvariant> Invariants => [];

    /// <summary>The pairs of elements whose paths in the plane make a picture of the motion.</summary>
    public virtual IReadOnlyList<(int X, int Y)> Traces =>
        State is [var first, var second, ..] ? [(first, second)] : [];

    /// <summary>
    /// Whether the state samples one quantity around a ring, so that networks on it are periodic CNNs.
    /// </summary>
    public virtual bool IsPeriodicField => false;

    /// <summary>Null unless it is a user's field.</summary>
    public virtual FieldGrid? Grid => null;

    public virtual PaperTraining PaperTraining => new();

    /// <summary>The series that a trial trains and is measured on.</summary>
    public abstract Dataset Load(DataSettings settings, ContentReader read, CancellationToken cancellation);

    /// <summary>The series on which formulas are searched for and checked.</summary>
    public abstract Measurements ReadMeasurements(DataSettings settings, ContentReader read);

    /// <summary>Enough of the data to try a formula on.</summary>
    public virtual Measurements Preview(DataSettings settings, ContentReader read) => ReadMeasurements(settings, read);

    /// <summary>Enough of the training series to see how the state is laid out, in its columns alone.</summary>
    public virtual Trajectories TrainingSample(DataSettings settings, ContentReader read) =>
        Preview(settings, read).Trajectories;

    /// <summary>Clears the settings that this kind ignores, so that they cannot tell two equal trials apart.</summary>
    public abstract DataSettings WithoutUnusedSettings(DataSettings settings);

    /// <summary>Clears the settings that decide only what a trained model is measured on.</summary>
    public virtual DataSettings TrainingPart(DataSettings settings) =>
        settings with
        {
            TestSeries = 0,
            TestSteps = 0,
            ValidationSeries = 0,
            EvaluateOn = default,
        };

    /// <summary>
    /// The settings under which scores are precise enough to compare, where the source can give more test series.
    /// </summary>
    public virtual DataSettings WithMoreTestSeries(DataSettings settings) => settings;

    /// <summary>Null if this kind of data can have these settings.</summary>
    public abstract SettingsProblem? Validate(DataSettings settings);
}
