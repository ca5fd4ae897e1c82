using Finde.Core.Data;
using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>A <see cref="PhaseSpace"/> along the last axis of tensors.</summary>
internal sealed class TorchPhaseSpace
{
    private readonly int _half;
    private readonly int _configuration;

    /// <summary>
    /// To the configuration and then the velocities, and back. Null where the columns stand so already, which costs no copy.
    /// </summary>
    private readonly (Tensor To, Tensor From)? _order;

    /// <summary>The rates of the parameters and the inputs. Null if there are none.</summary>
    private readonly Tensor? _zeros;

    public TorchPhaseSpace(ModelShape shape, Device device)
    {
        PhaseSpace space = shape.Space;
        _half = space.Half;
        _configuration = space.Configuration.Length;
        _zeros = _configuration > _half ? zeros(_configuration - _half, ScalarType.Float64, device) : null;
        if (shape.Order is not null || shape.Conditions is not null)
        {
            long[] order = [.. space.Configuration, .. space.Velocities];
            long[] inverse = [.. order.Index().OrderBy(element => element.Item).Select(element => (long)element.Index)];
            _order = (tensor(order, device: device), tensor(inverse, device: device));
        }
    }

    public Tensor Positions(Tensor u) => Permute(u, _order?.To).narrow(-1, 0, _half);

    public Tensor Configuration(Tensor u) => Permute(u, _order?.To).narrow(-1, 0, _configuration);

    public Tensor Velocities(Tensor u) => Permute(u, _order?.To).narrow(-1, _configuration, _half);

    /// <summary>The first goes where the positions stand, and the second where the velocities do. The rest is zero.</summary>
    public Tensor Join(Tensor first, Tensor second)
    {
        Tensor[] parts = _zeros is null ? [first, second] : [first, _zeros.expand([.. first.shape[..^1], -1]), second];
        return Permute(cat(parts, -1), _order?.From);
    }

    /// <summary>(a, b) → (b, −a): Hamilton's J.</summary>
    public Tensor Rotate(Tensor x) => Join(Velocities(x), -Positions(x));

    private static Tensor Permute(Tensor x, Tensor? order) => order is null ? x : x.gather(-1, order.expand(x.shape));
}
