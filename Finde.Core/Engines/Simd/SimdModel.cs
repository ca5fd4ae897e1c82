using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// A model's weights and its networks on the vector kernels: all that prediction needs, for any model.
/// </summary>
internal class SimdModel<TV, T> : IWeightedModel
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private SimdInvariants<TV, T>.Pass? _atPoint;

    public SimdModel(ModelShape shape, Scaling scaling, int capacity)
    {
        Shape = shape;
        Capacity = capacity;
        try
        {
            Weights = Arena.Matrix(1, shape.Parameters);
            Field = new(shape, scaling, capacity, Arena);
            Scratch = Field.NewEvaluation(shape.Variant.ProjectsField());
            _atPoint = Scratch.Projection;
        }
        catch (OutOfMemoryException)
        {
            Arena.Dispose();
            throw;
        }
    }

    public ModelShape Shape { get; }

    public int Capacity { get; }

    public double Epsilon => double.CreateTruncating(T.BitIncrement(T.One) - T.One);

    public double[] Parameters
    {
        get => ToDoubles(Weights);
        set
        {
            Weights.Load<T, double>(value);
            Field.Load(Weights[0]);
        }
    }

    protected Arena<T> Arena { get; } = new(TV.Count);

    /// <summary>The parameters, as one row.</summary>
    protected Matrix<T> Weights { get; }

    protected SimdField<TV, T> Field { get; }

    /// <summary>For evaluations that are not kept.</summary>
    protected SimdField<TV, T>.Evaluation Scratch { get; }

    protected SimdInvariants<TV, T>.Pass BetweenPoints => field ??= Field.Invariants.NewPass(secant: true);

    protected SimdInvariants<TV, T>.Pass AtPoint => _atPoint ??= Field.Invariants.NewPass(secant: false);

    public void BaseField(ReadOnlySpan<double> states, Span<double> rates) =>
        Field.Base.Predict(Scratch.Base, states, rates);

    public void Invariants(ReadOnlySpan<double> states, Span<double> values) =>
        Field.Invariants.Values(AtPoint, states, values);

    public void Jacobian(ReadOnlySpan<double> states, Span<double> jacobians) =>
        Field.Invariants.PredictJacobian(AtPoint, states, [], jacobians);

    public void DiscreteJacobian(
        ReadOnlySpan<double> states,
        ReadOnlySpan<double> increments,
        Span<double> jacobians
    ) => Field.Invariants.PredictJacobian(BetweenPoints, states, increments, jacobians);

    public void Dispose() => Arena.Dispose();

    protected static double[] ToDoubles(Matrix<T> matrix)
    {
        var values = new double[matrix.Rows * matrix.Columns];
        matrix.Store(values);
        return values;
    }
}
