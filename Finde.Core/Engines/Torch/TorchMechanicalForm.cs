using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <inheritdoc cref="MechanicalForm"/>
internal sealed class TorchMechanicalForm
{
    private readonly int _half;
    private readonly Tensor _ofPositions;

    /// <summary>[terms − 1, N/2] each: the rows of the whitening that give each product's two factors.</summary>
    private readonly Tensor _firstFactors;
    private readonly Tensor _secondFactors;

    public TorchMechanicalForm(Scaling scaling, Device device)
    {
        _half = scaling.Spread.Length / 2;
        double[][] rows = [.. scaling.WhiteningOrIdentity().Chunk(_half)];
        (int I, int J)[] products =
        [
            .. from i in Enumerable.Range(0, _half) from j in Enumerable.Range(i, _half - i) select (i, j),
        ];
        Tensor Stack(IEnumerable<int> chosen) =>
            tensor(chosen.SelectMany(row => rows[row]).ToArray(), device: device).view(-1, _half);
        _ofPositions = Stack(Enumerable.Range(0, _half));
        _firstFactors = Stack(products.Select(product => _half + product.I));
        _secondFactors = Stack(products.Select(product => _half + product.J));
    }

    public Tensor Inputs(Tensor positions) => positions.mm(_ofPositions.t());

    public Tensor Accelerations(Tensor coefficients, Tensor velocities)
    {
        Tensor products = velocities.mm(_firstFactors.t()) * velocities.mm(_secondFactors.t());
        Tensor terms = cat([ones_like(products.narrow(1, 0, 1)), products], 1);
        return (coefficients.view(terms.shape[0], -1, _half) * terms.unsqueeze(2)).sum(1);
    }
}
