using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <inheritdoc cref="Models.Forms.Chnn"/>
internal sealed class TorchChnn(ModelShape shape, Scaling scaling, Tensor parameters)
    : TorchBase(shape, scaling, parameters)
{
    private readonly TorchFormulas _constraints = new(shape.ConstraintsAndRates, scaling, parameters.device);
    private readonly Tensor _logMasses = parameters
        .narrow(0, shape.Masses!.BiasOffset, shape.Masses.Outputs)
        .detach()
        .requires_grad_();

    public override IEnumerable<Tensor> FurtherLeaves => [_logMasses];

    public override Tensor Evaluate(Tensor u)
    {
        Tensor inverseMasses = _logMasses.to(ScalarType.Float64).neg().exp();
        Tensor slope = Network.Jacobian(Space.Configuration(u)).squeeze(1).narrow(1, 0, inverseMasses.shape[0]);
        return Constrain(u, inverseMasses, Scaled(Space.Join(Space.Velocities(u), -slope * inverseMasses)));
    }

    /// <inheritdoc cref="ConstraintForces"/>
    private Tensor Constrain(Tensor u, Tensor inverseMasses, Tensor f)
    {
        Tensor d = _constraints.Jacobian(u);
        Tensor weights = inverseMasses * Space.Velocities(RateScale);
        Tensor turned = Space.Rotate(d) * Space.Join(weights, weights);
        (Tensor multipliers, _) = linalg.solve_ex(d.bmm(turned.mT), d.bmm(f.unsqueeze(2)));
        return f - (turned * multipliers).sum(1);
    }
}
