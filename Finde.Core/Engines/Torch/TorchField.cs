using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>The model's equations on float64 tensors [B, N]. Nothing here waits for the device.</summary>
internal sealed class TorchField(ModelShape shape, Scaling scaling, Tensor parameters)
{
    private readonly int _half = shape.Dimension / 2;
    private readonly Tensor _rateScale = tensor(scaling.RateScale, device: parameters.device), _rateOffset = tensor(scaling.RateOffset, device: parameters.device);
    private readonly Tensor _linear = tensor(shape.LinearInvariants, device: parameters.device).view(shape.K - shape.Learned, shape.Dimension);

    public TorchNetwork Base { get; } = new(shape.BaseNetwork, 0, parameters);

    public TorchNetwork? Learned { get; } = shape.InvariantNetwork is { } v ? new(v, shape.BaseNetwork.Parameters, parameters) : null;

    /// <summary>A flag on the device, set by a projection that meets a singular MMᵀ.</summary>
    public Tensor MetSingular { get; } = zeros(1, ScalarType.Bool, parameters.device);

    /// <summary>The field that is integrated: f̂, or cFINDE's P(M)f̂.</summary>
    public Tensor Evaluate(Tensor u) => shape.Variant == Variant.CFinde ? Project(Jacobian(u), EvaluateBase(u)) : EvaluateBase(u);

    /// <summary>V: [B, K].</summary>
    public Tensor Invariants(Tensor u) => Learned is null ? u.mm(_linear.t()) : cat([u.mm(_linear.t()), Learned.Total(u)], 1);

    /// <summary>[B, K, N]: at u, or across an increment.</summary>
    public Tensor Jacobian(Tensor u, Tensor? increment = null)
    {
        Tensor linear = _linear.expand(u.shape[0], -1, -1);
        return Learned is null ? linear : cat([linear, increment is null ? Learned.Jacobian(u) : Learned.DiscreteJacobian(u, increment)], 1);
    }

    public Tensor EvaluateBase(Tensor u)
    {
        Tensor raw;
        if (shape.Base == BaseModel.Hnn)
        {
            Tensor gradient = Base.Jacobian(u).squeeze(1);
            raw = cat([gradient.narrow(1, _half, _half), -gradient.narrow(1, 0, _half)], 1);
        }
        else
        {
            raw = shape.SecondOrder ? cat([u.narrow(1, _half, _half), Base.Output(u)], 1) : Base.Output(u);
        }

        return _rateOffset.PlusProduct(raw, _rateScale);
    }

    /// <summary>Training's projection, f − Mᵀ(MMᵀ)⁻¹Mf, which spares the <see cref="ModelShape.LinearInvariants"/>. NaN in a row where MMᵀ is singular.</summary>
    public Tensor Project(Tensor m, Tensor f)
    {
        Tensor gram = m.bmm(m.mT);
        (Tensor factor, Tensor info) = linalg.cholesky_ex(gram);
        Tensor singular;
        using (no_grad())
        {
            Tensor diagonal = gram.diagonal(0, 1, 2);
            Tensor flat = factor.diagonal(0, 1, 2).Squared().le(diagonal.Times(Projection.SingularPivot)).any(1);
            singular = (flat | info.to(ScalarType.Bool)) & diagonal.isfinite().all(1);
            MetSingular.logical_or_(singular.any());
        }

        // Two triangular solves, because cholesky_solve checks its result on the host.
        Tensor lambda = linalg.solve_triangular(factor.mT, linalg.solve_triangular(factor, m.bmm(f.unsqueeze(2)), upper: false), upper: true);
        Tensor projected = f - (m * lambda).sum(1);
        return (shape.Learned == shape.K ? projected : projected.Plus(f.mm(_linear.t()).mm(_linear))).Replacing(singular.unsqueeze(1), double.NaN);
    }
}
