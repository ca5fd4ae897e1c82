using Finde.Core.Discovery.Observed;
using Finde.Core.Discovery.Testing;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery;

/// <summary>A trained model's K invariants, as functions on the observations.</summary>
/// <param name="model">Its columns are the measurements'.</param>
internal sealed class LearnedInvariants(LoadedModel model, Observations data)
{
    /// <summary>
    /// A network's gradients are right to a few percent, so a new one must stand well clear of the others.
    /// </summary>
    private const double MinNovelty = 0.3;

    /// <summary>
    /// A formula with less of its gradient outside the model's span is among what the model has learned.
    /// </summary>
    private const double InSpan = 0.25;

    private readonly ConservationTest _test = new(data);

    /// <summary>On the judged series.</summary>
    public Quantity[] Outputs => field ??= On(data.Judged);

    /// <summary>The outputs that were given as formulas.</summary>
    public IEnumerable<int> Given =>
        Enumerable.Range(model.Description.Shape.Linear, model.Description.Shape.Known.Length);

    /// <summary>
    /// The other outputs that pass the test, and are independent of these quantities and of one another.
    /// </summary>
    public List<int> ConservedBeyond(IEnumerable<Quantity> quantities)
    {
        KnownDirections known = KnownDirections.Of(quantities.Select(quantity => quantity.Gradient));
        List<int> conserved = [];
        foreach (int k in Enumerable.Range(0, model.K).Except(Given))
        {
            // A network learns the shape of an attractor as easily as a law, so its quantity must differ between
            // series.
            Assessment? found = _test.Assess(
                Outputs[k],
                Outputs[k].Values.PopulationStandardDeviation(),
                known,
                model.K
            );
            if (
                found is { Varies: true, Novelty: > MinNovelty }
                && new Criteria(data).GradeOf(found, Freedom.Unlimited(data.Dimension)) != Grade.None
            )
            {
                conserved.Add(k);
                known = known.With(Outputs[k].Gradient);
            }
        }

        return conserved;
    }

    public bool Spans(Quantity quantity) =>
        KnownDirections.Of(Outputs.Select(output => output.Gradient)).Novelty(quantity.Gradient) < InSpan;

    /// <summary>On the test series. Null if no output is named.</summary>
    public double? LargestDrift(int[] outputs)
    {
        Quantity[] all = On(data.Test);
        return outputs.Max(k => (double?)_test.DriftOnTestSeries(all[k]));
    }

    private Quantity[] On(Panel panel)
    {
        int dimension = data.Dimension;
        var states = new double[panel.Rows * dimension];
        for (int at = 0; at < states.Length; at++)
        {
            states[at - at % dimension + data.Order[at % dimension]] = panel.Columns[at % dimension][at / dimension];
        }

        double[] values = model.Invariants(states);
        double[] jacobians = model.Jacobians(states);

        double[] ByRow(Func<int, double> at) => [.. Enumerable.Range(0, panel.Rows).Select(at)];

        Quantity Output(int k)
        {
            double[][] slopes =
            [
                .. data.Order.Select(column => ByRow(row => jacobians[(row * model.K + k) * dimension + column])),
            ];
            return Quantity.Of(ByRow(row => values[row * model.K + k]), slopes, data);
        }

        return [.. Enumerable.Range(0, model.K).Select(Output)];
    }
}
