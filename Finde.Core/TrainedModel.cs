using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Families;
using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core;

/// <summary>
/// A trained model, which predicts in the data's own units. It computes in float64 on the CPU, and serves one thread at
/// a time.
/// </summary>
public sealed class TrainedModel : IDisposable
{
    internal TrainedModel(LoadedModel model) => Loaded = model;

    /// <summary>
    /// The names of the state's elements, and of any parameters and inputs among them. A state has a number for each.
    /// </summary>
    public IReadOnlyList<string> Columns => Loaded.Description.Columns;

    /// <summary>The columns that keep their values from the start.</summary>
    public IReadOnlyList<string> Parameters => Loaded.Description.Parameters ?? [];

    /// <summary>The columns that drive the model, and that it does not predict.</summary>
    public IReadOnlyList<string> Inputs => Loaded.Description.Inputs ?? [];

    /// <summary>The number of invariants that it preserves, known ones included.</summary>
    public int K => Loaded.Description.Shape.K;

    /// <summary>The usual time between the samples that it was trained on.</summary>
    public double Dt => Loaded.Description.Dt;

    internal LoadedModel Loaded { get; }

    private int Dimension => Loaded.Description.Shape.Dimension;

    /// <summary>Trains one model on this thread.</summary>
    /// <param name="settings">
    /// Each is key=value, as for <c>finde run --set</c>: "variant=dfinde", "k=2", "seeds=[3]".
    /// </param>
    /// <exception cref="InputException">A setting is mistaken, or the training diverged.</exception>
    public static TrainedModel Train(
        Measurements data,
        IEnumerable<string> settings,
        CancellationToken cancellation = default
    )
    {
        var files = new DataCatalog(data)
        {
            FindFormulas = (searched, seed) => Pipeline.KnownFormulas(searched, seed, cancellation),
        };
        SweepPlan plan = SweepPlanner.Plan(
            SweepFile.Parse($"dataset: {DataCatalog.InMemory}\nseeds: 1\ndevice: cpu", "the settings", settings),
            () => "this trains on the CPU.",
            files
        );
        PlannedTrial trial = plan.Trials.ToArray() is [var only]
            ? only
            : throw new InputException(
                plan.Cells[0].NotApplicable ?? "The settings must describe one model, with no lists or ranges."
            );
        (TrialResult result, byte[] model) = new TrialRunner(TimeProvider.System, hash => files.Contents[hash]).Run(
            trial.Settings,
            Training.Cpu,
            null,
            new Unobserved(),
            cancellation
        );
        return result.Divergence is { } divergence
            ? throw new InputException($"The training diverged: {divergence.Describe(trial.Settings)}")
            : new(LoadedModel.FromBytes(model));
    }

    /// <summary>Opens what <see cref="Export"/> or <c>finde export</c> wrote.</summary>
    /// <exception cref="InputException">The folder holds no such model.</exception>
    public static TrainedModel Load(string folder)
    {
        (ModelDescription description, double[] parameters) = ModelFolder.Read(folder);
        return new(new LoadedModel(description, parameters));
    }

    /// <summary>Writes model.safetensors and model.json, which suffice to rebuild the model in PyTorch.</summary>
    public void Export(string folder) => ModelFolder.Write(folder, Loaded.Description, Loaded.Parameters);

    /// <summary>
    /// The start, and then the state after each step. Any inputs keep their values. It ends early if the model breaks
    /// down, as it may far from its data.
    /// </summary>
    /// <param name="dt">By default <see cref="Dt"/>. A longer step is made in parts no longer than that.</param>
    public IEnumerable<double[]> Predict(IReadOnlyList<double> start, int steps, double? dt = null) =>
        new Forecast(Checked(start), steps, CheckedStep(dt)).States(Loaded);

    /// <summary>The same under changing inputs, which take the place of the start's: one state for each of their rows.</summary>
    /// <param name="inputs">Two rows or more, <paramref name="dt"/> apart, each with a number for each of <see cref="Inputs"/>.</param>
    public IEnumerable<double[]> PredictDriven(
        IReadOnlyList<double> start,
        IReadOnlyList<double[]> inputs,
        double? dt = null
    )
    {
        if (Inputs.Count == 0)
        {
            throw new InputException("The model has no inputs.");
        }

        if (inputs.Count < 2 || !inputs.All(row => row.Length == Inputs.Count && row.All(double.IsFinite)))
        {
            throw new InputException(
                $"The inputs need two rows or more, each with a finite number for {string.Join(", ", Inputs)}."
            );
        }

        double[] intervals = [.. Enumerable.Repeat(CheckedStep(dt), inputs.Count - 1)];
        InputCourse course = InputCourse.OfEach([new Series([.. inputs.SelectMany(row => row)], intervals)])[0];
        return new Forecast(Checked(start), intervals.Length, intervals[0], course).States(Loaded);
    }

    /// <summary>
    /// The K invariants at a state. The learned and the linear ones are mixtures of the system's own, on no particular
    /// scale.
    /// </summary>
    public double[] Invariants(IReadOnlyList<double> state) => Loaded.Invariants(Checked(state));

    /// <summary>
    /// The simplest formulas that lie in the span of the learned invariants and hold on held-out series of
    /// <paramref name="data"/>.
    /// </summary>
    public IReadOnlyList<Formula> Formulas(Measurements data, CancellationToken cancellation = default) =>
        K == 0 ? []
        : data.Columns.SequenceEqual(Columns)
            ? Pipeline.FormulasOf(Loaded, data, TermBuilder.Functions, seed: 0, cancellation)
        : throw new InputException($"The data must have the model's columns: {string.Join(", ", Columns)}.");

    /// <summary>Frees the model's native memory.</summary>
    public void Dispose() => Loaded.Dispose();

    private double CheckedStep(double? dt) => Forecast.CheckedStep(dt ?? Dt, Loaded.Description);

    private double[] Checked(IReadOnlyList<double> state) =>
        state.Count == Dimension && state.All(double.IsFinite)
            ? [.. state]
            : throw new InputException(
                Invariant($"A state needs {Dimension} finite numbers: {string.Join(", ", Columns)}.")
            );
}
