using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// Adam and SOAP on the device. They are written out because their state must be the one layout that every engine
/// reads.
/// </summary>
internal sealed class TorchOptimizer
{
    private readonly Optimizer _kind;
    private readonly LayerShape[] _layers;

    public TorchOptimizer(Optimizer kind, ModelShape shape, Tensor parameters)
    {
        Tensor Zeros(params long[] size) => zeros(size, parameters.dtype, parameters.device);
        Tensor[] Block(long rows, long columns) =>
            [
                Zeros(rows, columns),
                Zeros(rows, columns),
                Zeros(rows, rows),
                Zeros(rows, rows),
                Zeros(columns, columns),
                Zeros(columns, columns),
            ];

        _kind = kind;
        _layers = [.. shape.Layers];
        State =
            kind == Optimizer.Adam
                ? [Zeros(shape.Parameters), Zeros(shape.Parameters)]
                : [.. _layers.SelectMany(layer => Block(layer.Outputs, layer.FanIn + 1))];
    }

    /// <summary>In the order of <see cref="IEngine.OptimizerState"/>.</summary>
    public Tensor[] State { get; }

    /// <summary>The change to the parameter vector.</summary>
    public Tensor Step(OptimizerStep step, Tensor gradient) =>
        _kind == Optimizer.Adam
            ? Adam(step.Adam, State[0], State[1], gradient)
            : cat([.. _layers.SelectMany((layer, i) => Soap(step, layer, State[(6 * i)..(6 * i + 6)], gradient))]);

    private static Tensor Adam(AdamCoefficients step, Tensor first, Tensor second, Tensor gradient)
    {
        first.Blend(step.Beta1, 1 - step.Beta1, gradient);
        second.Blend(step.Beta2, 1 - step.Beta2, gradient.Squared());
        return first.Times(-step.Rate) / second.sqrt().Plus(step.Epsilon);
    }

    private static Tensor[] Soap(OptimizerStep step, LayerShape layer, Tensor[] state, Tensor gradient)
    {
        Tensor first = state[0];
        Tensor second = state[1];
        Tensor leftCovariance = state[2];
        Tensor left = state[3];
        Tensor rightCovariance = state[4];
        Tensor right = state[5];
        Tensor g = cat(
            [
                gradient.narrow(0, layer.Offset, layer.Weights).view(layer.Outputs, layer.FanIn),
                gradient.narrow(0, layer.BiasOffset, layer.Outputs).unsqueeze(1),
            ],
            1
        );
        if (step.CovarianceDecay is { } decay)
        {
            leftCovariance.Blend(decay, 1, g.mm(g.t()));
            rightCovariance.Blend(decay, 1, g.t().mm(g));
        }
        if (step.Bases != BasisUpdate.Keep)
        {
            Tensor momentum = left.t().mm(first).mm(right);
            Renew(step.Bases, leftCovariance, left);
            Renew(step.Bases, rightCovariance, right);
            first.copy_(left.mm(momentum).mm(right.t()));
        }

        Tensor change = left.t().mm(Adam(step.Adam, first, second, left.mm(g).mm(right.t()))).mm(right);
        return [change.narrow(1, 0, layer.FanIn).flatten(), change.select(1, layer.FanIn)];
    }

    /// <inheritdoc cref="Eigenbasis"/>
    private static void Renew(BasisUpdate update, Tensor covariance, Tensor basis)
    {
        if (update == BasisUpdate.Decompose)
        {
            // This happens once a trial, so it is left to the host.
            double[] matrix = [.. covariance.to(ScalarType.Float64).cpu().data<double>()];
            Eigenbasis.Decompose(matrix, (int)basis.shape[0]);
            basis.copy_(tensor(matrix).view(basis.shape));
            return;
        }

        Tensor image = basis
            .mm(covariance)
            .PlusProduct(basis, covariance.trace().Times(Eigenbasis.RelativeShift).Plus(Eigenbasis.MinShift));
        (Tensor q, Tensor r) = linalg.qr(image.t().to(ScalarType.Float64));
        basis.copy_(q.t() * r.diagonal().sign().unsqueeze(1));
    }
}
