using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <inheritdoc cref="Models.Forms.Hnn"/>
internal sealed class TorchHnn(ModelShape shape, Scaling scaling, Tensor parameters)
    : TorchBase(shape, scaling, parameters)
{
    public override Tensor Evaluate(Tensor u) => Scaled(Space.Rotate(Network.Jacobian(u).squeeze(1)));
}
