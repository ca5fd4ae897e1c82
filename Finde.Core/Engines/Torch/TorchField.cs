using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>The model's equations on float64 tensors [B, N]. Nothing here waits for the device.</summary>
internal sealed class TorchField(ModelShape shape, Scaling scaling, Tensor parameters)
{
    private readonly TorchBase _base = TorchBase.Create(shape, scaling, parameters);
    private readonly ColumnMask _stateOnly = new(shape.Conditions?.All, shape.Dimension, parameters.device);
    private readonly ColumnMask _withoutInputs = new(shape.Conditions?.Inputs, shape.Dimension, parameters.device);
    private readonly Tensor _linear = tensor(shape.LinearInvariants, device: parameters.device)
        .view(shape.Linear, shape.Dimension);
    private readonly TorchNetwork? _learned = shape.InvariantNetwork is { } v
        ? new(v, shape.BaseNetwork.Parameters, parameters)
        : null;
    private readonly TorchFormulas? _known =
        shape.Known.Length > 0 ? new(shape.Known, scaling, parameters.device) : null;

    /// <summary>In the order of the parameter vector.</summary>
    public IEnumerable<Tensor> Leaves => [.. _base.Network.Leaves, .. _learned?.Leaves ?? [], .. _base.FurtherLeaves];

    /// <summary>A flag on the device, set by a projection that meets a singular MMᵀ.</summary>
    public Tensor MetSingular { get; } = zeros(1, ScalarType.Bool, parameters.device);

    /// <summary>The field that is integrated: f̂, or cFINDE's P(M)f̂.</summary>
    public Tensor Evaluate(Tensor u) =>
        shape.Variant.ProjectsField() ? Project(Jacobian(u), EvaluateBase(u)) : EvaluateBase(u);

    /// <summary>V: [B, K].</summary>
    public Tensor Invariants(Tensor u) =>
        Join(shape.Linear > 0 ? u.mm(_linear.t()) : null, _known?.Values(u), _learned?.Total(_withoutInputs.Apply(u)));

    /// <summary>[B, K, N]: at u, or across an increment.</summary>
    public Tensor Jacobian(Tensor u, Tensor? increment = null)
    {
        Tensor seen = _withoutInputs.Apply(u);
        Tensor jacobian = Join(
            shape.Linear > 0 ? _linear.expand(u.shape[0], -1, -1) : null,
            increment is null ? _known?.Jacobian(u) : _known?.DiscreteJacobian(u, increment),
            increment is null ? _learned?.Jacobian(seen) : _learned?.DiscreteJacobian(seen, increment)
        );
        return _stateOnly.Apply(jacobian);
    }

    public Tensor EvaluateBase(Tensor u) => _base.Evaluate(u);

    /// <inheritdoc cref="NeuralProjection"/>
    public Tensor Correct(Tensor u, Tensor step)
    {
        Tensor targets = Invariants(u);
        int given = shape.K - shape.Learned;
        for (int turn = 0; turn < NeuralProjection.Rounds * shape.K; turn++)
        {
            Tensor x = u.Plus(step);
            int k = turn % shape.K;
            (Tensor value, Tensor gradient) =
                k >= given
                    ? _learned!.Component(_withoutInputs.Apply(x), k - given)
                    : (Invariants(x).narrow(1, k, 1), Jacobian(x).select(1, k));
            gradient = _stateOnly.Apply(gradient);
            step -=
                gradient
                * (
                    (value - targets.narrow(1, k, 1))
                    / gradient.Squared().sum(1, keepdim: true).Plus(NeuralProjection.Softening)
                );
        }

        return step;
    }

    /// <summary>
    /// Training's projection, f − Mᵀ(MMᵀ)⁻¹Mf, which spares the <see cref="ModelShape.LinearInvariants"/>. NaN in a row
    /// where MMᵀ is singular.
    /// </summary>
    public Tensor Project(Tensor m, Tensor f)
    {
        Tensor gram = m.bmm(m.mT);
        (Tensor factor, Tensor info) = linalg.cholesky_ex(gram);
        Tensor singular;
        using (no_grad())
        {
            Tensor diagonal = gram.diagonal(0, 1, 2);
            Tensor flat = factor.diagonal(0, 1, 2).Squared().le(diagonal.Times(Projection.SingularPivot)).any(1);
            singular = (flat | info.to(ScalarType.Bool)) & diagonal.LessThan(double.PositiveInfinity).all(1);
            MetSingular.bitwise_or_(singular.any());
        }

        // Two triangular solves, because cholesky_solve checks its result on the host.
        Tensor lambda = linalg.solve_triangular(
            factor.mT,
            linalg.solve_triangular(factor, m.bmm(f.unsqueeze(2)), upper: false),
            upper: true
        );
        Tensor projected = f - (m * lambda).sum(1);
        return (shape.Linear == 0 ? projected : projected.Plus(f.mm(_linear.t()).mm(_linear))).MaskedFill(
            singular.unsqueeze(1),
            double.NaN
        );
    }

    private static Tensor Join(params Tensor?[] parts) =>
        parts.OfType<Tensor>().ToArray() is var present && present.Length == 1 ? present[0] : cat(present, 1);
}
