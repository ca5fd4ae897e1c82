using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <inheritdoc cref="MechanicalForm"/>
internal sealed class TorchMechanical : TorchBase
{
    private readonly int _half;
    private readonly Tensor _ofPositions;

    /// <summary>[terms − 1, N/2] each: the rows of the whitening that give each product's two factors.</summary>
    private readonly Tensor _firstFactors;
    private readonly Tensor _secondFactors;

    public TorchMechanical(ModelShape shape, Scaling scaling, Tensor parameters)
        : base(shape, scaling, parameters)
    {
        _half = scaling.Spread.Length / 2;
        double[][] rows = [.. scaling.WhiteningOrIdentity().Chunk(_half)];
        (int I, int J)[] products =
        [
            .. from i in Enumerable.Range(0, _half) from j in Enumerable.Range(i, _half - i) select (i, j),
        ];
        Tensor Stack(IEnumerable<int> chosen) =>
            tensor(chosen.SelectMany(row => rows[row]).ToArray(), device: parameters.device).view(-1, _half);
        _ofPositions = Stack(Enumerable.Range(0, _half));
        _firstFactors = Stack(products.Select(product => _half + product.I));
        _secondFactors = Stack(products.Select(product => _half + product.J));
    }

    public override Tensor Evaluate(Tensor u)
    {
        Tensor coefficients = Network.Output(Space.Positions(u).mm(_ofPositions.t()));
        Tensor velocities = Space.Velocities(u);
        return Scaled(Space.Join(velocities, Accelerations(coefficients, velocities)));
    }

    private Tensor Accelerations(Tensor coefficients, Tensor velocities)
    {
        Tensor products = velocities.mm(_firstFactors.t()) * velocities.mm(_secondFactors.t());
        Tensor terms = cat([ones_like(products.narrow(1, 0, 1)), products], 1);
        return (coefficients.view(terms.shape[0], -1, _half) * terms.unsqueeze(2)).sum(1);
    }
}
