using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>A base model's field f̂, on float64 tensors [B, N].</summary>
internal abstract class TorchBase(ModelShape shape, Scaling scaling, Tensor parameters)
{
    private readonly Tensor _rateOffset = tensor(scaling.RateOffset, device: parameters.device);

    public TorchNetwork Network { get; } = new(shape.BaseNetwork, 0, parameters);

    /// <summary>Its parameters outside the network, which stand last in the model's vector.</summary>
    public virtual IEnumerable<Tensor> FurtherLeaves => [];

    protected TorchPhaseSpace Space { get; } = new(shape, parameters.device);

    protected Tensor RateScale { get; } = tensor(scaling.RateScale, device: parameters.device);

    public static TorchBase Create(ModelShape shape, Scaling scaling, Tensor parameters) =>
        shape.Base switch
        {
            BaseModel.Node => new TorchNode(shape, scaling, parameters),
            BaseModel.Hnn => new TorchHnn(shape, scaling, parameters),
            BaseModel.Chnn => new TorchChnn(shape, scaling, parameters),
            BaseModel.Mechanical => new TorchMechanical(shape, scaling, parameters),
            _ => throw new NotSupportedException($"The torch engine has no {shape.Form.Title}."),
        };

    public abstract Tensor Evaluate(Tensor u);

    protected Tensor Scaled(Tensor raw) => _rateOffset.PlusProduct(raw, RateScale);
}
