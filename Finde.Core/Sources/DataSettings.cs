using System.Text.Json;
using System.Text.Json.Serialization;
using Finde.Core.Data;

namespace Finde.Core.Sources;

/// <summary>The series on which a trial is measured.</summary>
internal enum EvaluateOn
{
    Test,
    Train,
}

/// <summary>Everything that determines a dataset. It is stored, and is part of a trial's key.</summary>
/// <param name="System">A built-in system's name, or <see cref="FileSource.Name"/>.</param>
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
    private const int MaxTrainingSeriesEvaluated = 100;

    /// <summary>The measurements' <see cref="Measurements.ContentHash"/>.</summary>
    public string? Content { get; init; }

    public int Dimension { get; init; }

    /// <inheritdoc cref="DataSource.Grid"/>
    public FieldGrid? Grid { get; init; }

    /// <inheritdoc cref="DataSource.Conditions"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Conditions? Conditions { get; init; }

    public bool Denoise { get; init; }

    /// <inheritdoc cref="Gaps.KeepsLongSteps"/>
    public bool LongSteps { get; init; }

    public EvaluateOn EvaluateOn { get; init; }

    /// <summary>
    /// How many series choices are made on, each of <see cref="TestSteps"/>. Of a file, the most that are.
    /// </summary>
    public int ValidationSeries { get; init; }

    /// <summary>Settings of a newer Finde, kept so that they survive being stored or passed on.</summary>
    [JsonExtensionData]
    public Dictionary<string, JsonElement>? Unknown { get; init; }

    [JsonIgnore]
    public DataSource Source =>
        Content is null ? SystemSource.Named(System) : new FileSource(Content, Dimension, Grid, Conditions);

    /// <summary>The series that a trial trains and is measured on.</summary>
    public Dataset Load(ContentReader read, CancellationToken cancellation)
    {
        Dataset data = Source.Load(this, read, cancellation);
        return EvaluateOn == EvaluateOn.Train ? data.TestedOnTraining(MaxTrainingSeriesEvaluated, TestSteps) : data;
    }

    /// <summary>For a built-in system, which needs no uploaded content.</summary>
    public Dataset Generate(CancellationToken cancellation = default) => Load(NoContent, cancellation);

    /// <summary>The reader of a process that has no uploaded data.</summary>
    public static byte[] NoContent(string hash) =>
        throw new InvalidOperationException($"The data {hash} is not available here.");
}
