namespace Finde.Core.Models;

/// <summary>
/// A model's networks at their present weights, without gradients. States, increments and rates are [rows, N];
/// Jacobians are [rows, K, N]. Rates and Jacobians are zero for the <see cref="ModelShape.Conditions"/>.
/// A call takes at most <see cref="Capacity"/> rows.
/// </summary>
internal interface IModel
{
    ModelShape Shape { get; }

    int Capacity { get; }

    /// <summary>The relative rounding error of the networks' arithmetic.</summary>
    double Epsilon { get; }

    /// <summary>f̂(u), before any projection.</summary>
    void BaseField(ReadOnlySpan<double> states, Span<double> rates);

    /// <summary>V(u): [rows, K].</summary>
    void Invariants(ReadOnlySpan<double> states, Span<double> values);

    /// <summary>M = ∂V/∂u.</summary>
    void Jacobian(ReadOnlySpan<double> states, Span<double> jacobians);

    /// <summary>
    /// M̄(u + δ, u), for which V(u + δ) − V(u) = M̄δ: M with each activation's slope replaced by that between the two points.
    /// </summary>
    void DiscreteJacobian(ReadOnlySpan<double> states, ReadOnlySpan<double> increments, Span<double> jacobians);
}

internal interface IWeightedModel : IModel, IDisposable
{
    /// <summary>In the order of <see cref="ModelShape.Layers"/>.</summary>
    double[] Parameters { get; set; }
}
