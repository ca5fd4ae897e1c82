using Finde.Core.Data;
using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>A <see cref="PhaseSpace"/> along the last axis of tensors.</summary>
internal sealed class TorchPhaseSpace
{
    private readonly int _half;

    /// <summary>Null where the state is two halves already, which costs no copy.</summary>
    private readonly (Tensor ToHalves, Tensor FromHalves)? _order;

    public TorchPhaseSpace(ModelShape shape, Device device)
    {
        _half = shape.Dimension / 2;
        if (shape.Order is not null)
        {
            long[] order = [.. shape.Space.Positions, .. shape.Space.Velocities];
            long[] inverse = [.. order.Index().OrderBy(element => element.Item).Select(element => (long)element.Index)];
            _order = (tensor(order, device: device), tensor(inverse, device: device));
        }
    }

    public Tensor Positions(Tensor u) => Permute(u, _order?.ToHalves).narrow(-1, 0, _half);

    public Tensor Velocities(Tensor u) => Permute(u, _order?.ToHalves).narrow(-1, _half, _half);

    /// <summary>The first goes where the positions stand, and the second where the velocities do.</summary>
    public Tensor Join(Tensor first, Tensor second) => Permute(cat([first, second], -1), _order?.FromHalves);

    /// <summary>(a, b) → (b, −a): Hamilton's J.</summary>
    public Tensor Rotate(Tensor x) => Join(Velocities(x), -Positions(x));

    private static Tensor Permute(Tensor x, Tensor? order) => order is null ? x : x.gather(-1, order.expand(x.shape));
}
