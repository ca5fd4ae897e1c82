using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <inheritdoc cref="Models.Forms.Node"/>
internal sealed class TorchNode(ModelShape shape, Scaling scaling, Tensor parameters)
    : TorchBase(shape, scaling, parameters)
{
    private readonly bool _isSecondOrder = shape.SecondOrder;

    public override Tensor Evaluate(Tensor u) =>
        Scaled(_isSecondOrder ? Space.Join(Space.Velocities(u), Network.Output(u)) : Network.Output(u));
}
