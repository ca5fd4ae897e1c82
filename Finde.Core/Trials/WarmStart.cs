using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Numerics;

namespace Finde.Core.Trials;

/// <summary>
/// Starts V at the steadiest combinations of its own random hidden units. The projection's loss divides by ‖∇V‖ at
/// every state, so a V that begins with a critical point in the wrong place seldom gets rid of it. This eigenproblem
/// has no such traps.
/// </summary>
internal static class WarmStart
{
    /// <summary>Keeps the weights small enough that training's first steps do not undo them.</summary>
    private const double Ridge = 1e-4;

    /// <summary>Shifts the units' centres across the standardised data.</summary>
    private const double BiasDeviation = 0.5;

    /// <summary>Some sixty rows for each unit of the fast recipe.</summary>
    private const int SampleRows = 4000;

    public static void Apply(double[] parameters, ModelShape shape, Scaling scaling, Trajectories train, int seed)
    {
        if (shape.InvariantNetwork is not { Positions: 1 } network)
        {
            return;
        }

        int n = shape.Dimension;
        int width = shape.Width;
        LayerShape[] layers = network.Layers(shape.BaseNetwork.Parameters);

        // With zero biases every unit would be an odd function, and no combination of them an even one such as an
        // energy.
        var random = new SeededRandom(seed, SeededRandom.Purpose.InvariantWeights, index: -1);
        foreach (int bias in layers.SkipLast(1).SelectMany(layer => Enumerable.Range(layer.BiasOffset, width)))
        {
            parameters[bias] = random.Normal(0, BiasDeviation);
        }

        // Orthogonal columns leave each unit of a wide first layer all but linear.
        Spans.ScaleRows([Math.Sqrt((double)width / n) / 2], parameters.AsSpan(layers[0].Offset, layers[0].Weights));

        var sample = new StateSample(train.Series, scaling.Spread, SampleRows);
        TabulatedFunctions units = TabulatedFunctions.Of(sample, width, (u, values, jacobian) =>
            Hidden(parameters, layers, scaling, shape, u, values, jacobian)
        );
        var known = StateSpan.Begin(sample, shape.Conditions);
        foreach (double[] direction in shape.LinearInvariants.Chunk(n))
        {
            double[] gradient = [.. direction.Zip(scaling.Spread, (slope, spread) => slope / spread)];
            known.Add(
                TabulatedFunctions.Of(sample, 1, (_, _, jacobian) =>
                    gradient.AsSpan(0, jacobian.Length).CopyTo(jacobian)
                )
            );
        }

        Array.ForEach(shape.Known, formula => known.Add(TabulatedFunctions.Of(sample, [formula])));
        var forms = new DriftForms(units);
        int[] usable = [.. Enumerable.Range(0, width).Where(forms.IsDefined)];
        for (int k = 0; k < shape.Learned && usable.Length == width; k++)
        {
            forms.Exclude(known);
            double[] weights = forms.Unscale(
                forms.MinimizeDrift(usable, Ridge * sample.WithinSeriesSpread * sample.WithinSeriesSpread).Best
            );
            Spans.ScaleRows([1 / Spans.Norm(weights)], weights);
            if (Spans.AllFinite(weights))
            {
                weights.CopyTo(parameters, layers[^1].Offset + k * width);
                known.Add(units.Combine(weights));
            }
        }
    }

    /// <summary>
    /// The last hidden layer, and, unless <paramref name="jacobian"/> is empty, its derivative by u, [width, N].
    /// </summary>
    private static void Hidden(
        double[] parameters,
        LayerShape[] layers,
        Scaling scaling,
        ModelShape shape,
        ReadOnlySpan<double> u,
        Span<double> values,
        Span<double> jacobian
    )
    {
        int n = u.Length;
        double[] x = [.. u];
        double[] slopes =
        [
            .. Enumerable
                .Range(0, jacobian.IsEmpty ? 0 : n * n)
                .Select(at => at / n == at % n ? 1 / scaling.Spread[at % n] : 0),
        ];
        scaling.EncodeStates(x);
        shape.Conditions?.ClearInputs(x, n);
        shape.Conditions?.Clear(slopes, n);
        foreach (LayerShape layer in layers.SkipLast(1))
        {
            double[] h = new double[layer.Outputs];
            double[] next = new double[jacobian.Length];
            for (int unit = 0; unit < h.Length; unit++)
            {
                ReadOnlySpan<double> weights = parameters.AsSpan(layer.Offset + unit * layer.Inputs, layer.Inputs);
                (h[unit], double slope) = shape.Activation.At(
                    Spans.Dot(weights, x) + parameters[layer.BiasOffset + unit]
                );
                for (int i = 0; i < layer.Inputs && next.Length > 0; i++)
                {
                    Spans.AddScaled(slopes.Row(i, n), slope * weights[i], next.Row(unit, n));
                }
            }

            x = h;
            slopes = next;
        }

        x.CopyTo(values);
        slopes.CopyTo(jacobian);
    }
}
