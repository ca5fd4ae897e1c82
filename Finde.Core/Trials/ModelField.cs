using Finde.Core.Engines.Simd;
using Finde.Core.Models;

namespace Finde.Core.Trials;

/// <summary>
/// A trained model's du/dt in the data's units, for a solver of the user's own. Every variant with invariants gives
/// cFINDE's projected field, which is the limit of its steps as they shrink.
/// </summary>
internal sealed class ModelField : IDisposable
{
    private const int Capacity = 64;

    private readonly IWeightedModel _model;
    private readonly Predictor _predictor;
    private readonly Scaling _scaling;

    public ModelField(LoadedModel trained)
    {
        ModelDescription description = trained.Description;
        ModelShape shape = trained.K == 0 ? description.Shape : description.Shape with { Variant = Variant.CFinde };
        _scaling = description.Scaling;
        _model = SimdEngines.CreateModel(shape, _scaling, Capacity);
        _model.Parameters = trained.Parameters;
        _predictor = new Predictor(_model, _scaling, description.ToSolver());
    }

    /// <summary>[rows, N], for states of [rows, N].</summary>
    public double[] At(double[] states) => [.. states.Chunk(Capacity * _model.Shape.Dimension).SelectMany(AtBatch)];

    public void Dispose() => _model.Dispose();

    private double[] AtBatch(double[] states)
    {
        var rates = new double[states.Length];
        _scaling.EncodeStates(states);
        _predictor.Evaluate(states, rates);
        _scaling.DecodeIncrements(rates);
        return Array.ConvertAll(rates, rate => rate / _scaling.TimeUnit);
    }
}
