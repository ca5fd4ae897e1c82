using Finde.Core.Engines.Simd;
using Finde.Core.Models;

namespace Finde.Core.Trials;

/// <summary>
/// A trained model in float64 on the CPU, whichever engine trained it. States are in the data's units. It serves one
/// thread at a time.
/// </summary>
internal sealed class LoadedModel : IDisposable
{
    private const int Capacity = 64;

    private readonly IWeightedModel _model;
    private readonly Predictor _predictor;
    private bool _disposed;

    public LoadedModel(ModelDescription description, double[] parameters)
    {
        Description = description;
        _model = SimdEngines.CreateModel(description.Shape, description.Scaling, Capacity);
        _model.Parameters = parameters;
        _predictor = new Predictor(_model, description.Scaling, description.ToSolver());
    }

    public ModelDescription Description { get; }

    public int K => Description.Shape.K;

    public double[] Parameters => Alive(_model).Parameters;

    private int Dimension => Description.Shape.Dimension;

    /// <exception cref="InvalidDataException">The bytes are damaged.</exception>
    public static LoadedModel FromBytes(byte[] stored)
    {
        var checkpoint = Checkpoint.Read(stored);
        return new(checkpoint.Model, checkpoint.Parameters);
    }

    /// <summary>
    /// The start, and then the state after each interval, over which those inputs act. It ends early if the model breaks down.
    /// </summary>
    public IEnumerable<double[]> Rollout(double[] start, IEnumerable<(double Interval, double[] Inputs)> steps) =>
        _predictor.Rollout(start, steps.Select(Alive));

    /// <summary>[rows, K], for states of [rows, N].</summary>
    public double[] Invariants(double[] states) =>
        K == 0 ? [] : InBatches(states, K, (encoded, values) => Alive(_model).Invariants(encoded, values));

    /// <summary>[rows, K, N].</summary>
    public double[] Jacobians(double[] states) =>
        [
            .. InBatches(states, K * Dimension, (encoded, jacobians) => Alive(_model).Jacobian(encoded, jacobians))
                .Select((slope, at) => slope / Description.Scaling.Spread[at % Dimension]),
        ];

    public void Dispose()
    {
        _disposed = true;
        _model.Dispose();
    }

    /// <summary>The networks live in native memory, which must not be touched once it is freed.</summary>
    private T Alive<T>(T value) => _disposed ? throw new ObjectDisposedException("model") : value;

    private double[] InBatches(double[] states, int width, Action<double[], double[]> evaluate) =>
        [
            .. states
                .Chunk(Capacity * Dimension)
                .SelectMany(batch =>
                {
                    var results = new double[batch.Length / Dimension * width];
                    Description.Scaling.EncodeStates(batch);
                    evaluate(batch, results);
                    return results;
                }),
        ];
}
