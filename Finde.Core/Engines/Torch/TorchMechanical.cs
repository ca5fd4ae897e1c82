using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <inheritdoc cref="MechanicalForm"/>
internal sealed class TorchMechanical : TorchBase
{
    private readonly int _half;
    private readonly Tensor _ofConfiguration;

    /// <summary>[terms − 1, N/2] each: the rows of the whitening that give each product's two factors.</summary>
    private readonly Tensor _firstFactors;
    private readonly Tensor _secondFactors;

    public TorchMechanical(ModelShape shape, Scaling scaling, Tensor parameters)
        : base(shape, scaling, parameters)
    {
        _half = shape.Space.Half;
        (double[] ofConfiguration, double[] ofVelocities) = scaling.WhiteningOrIdentity(shape.Space);
        double[][] rows = [.. ofVelocities.Chunk(_half)];
        (int I, int J)[] products =
        [
            .. from i in Enumerable.Range(0, _half) from j in Enumerable.Range(i, _half - i) select (i, j),
        ];
        Tensor Stack(IEnumerable<int> chosen) =>
            tensor(chosen.SelectMany(row => rows[row]).ToArray(), device: parameters.device).view(-1, _half);
        _ofConfiguration = tensor(ofConfiguration, device: parameters.device)
            .view(-1, shape.Space.Configuration.Length);
        _firstFactors = Stack(products.Select(product => product.I));
        _secondFactors = Stack(products.Select(product => product.J));
    }

    public override Tensor Evaluate(Tensor u)
    {
        Tensor coefficients = Network.Output(Space.Configuration(u).mm(_ofConfiguration.t()));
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
