using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery;

/// <summary>A trained model's K invariants, as functions on the observations.</summary>
/// <param name="model">Its columns are the measurements'.</param>
internal sealed class LearnedInvariants(LoadedModel model, Observations data)
{
    /// <summary>
    /// A formula with less of its gradient outside the model's span is among what the model has learned.
    /// </summary>
    private const double InSpan = 0.25;

    private readonly ConservationTest _test = new(data);

    /// <summary>On the pooled series.</summary>
    public Quantity[] Outputs => field ??= On(data.Pooled);

    /// <summary>The outputs that were given as formulas.</summary>
    public IEnumerable<int> Given =>
        Enumerable.Range(model.Description.Shape.Linear, model.Description.Shape.Known.Length);

    /// <summary>
    /// The other outputs that pass the test, and are independent of these quantities and of one another.
    /// </summary>
    /// <param name="isBesideALoss"><inheritdoc cref="Case.IsBesideALoss"/></param>
    public List<int> ConservedBeyond(IEnumerable<Quantity> quantities, bool isBesideALoss)
    {
        KnownDirections known = KnownDirections.Of(quantities.Select(quantity => quantity.Gradient));
        List<int> conserved = [];
        foreach (int k in Enumerable.Range(0, model.K).Except(Given))
        {
            double scale = _test.Scale(Outputs[k], Outputs[k].Values.PopulationStandardDeviation());
            double optimism = Complexity.Network.Optimism;
            Assessment? measured =
                data.Parameters.Length == 0
                    ? _test.Assess(Outputs[k], scale, known, model.K, optimism)
                    : new ParameterTest(data).Assess(Outputs[k], scale, known, model.K, optimism);
            if (measured is null)
            {
                continue;
            }

            Case facts = Case.Of(measured, Complexity.Network, Enumerable.Range(0, data.Dimension), data);
            if (Policy.Judge(facts with { IsBesideALoss = isBesideALoss }).IsAccepted)
            {
                conserved.Add(k);
                known = known.With(Outputs[k].Gradient);
            }
        }

        return conserved;
    }

    public bool Spans(Quantity quantity) =>
        KnownDirections.Of(Outputs.Select(output => output.Gradient)).Independence(quantity.Gradient) < InSpan;

    /// <summary>On the test series. Null if no output is named.</summary>
    public double? LargestDrift(int[] outputs)
    {
        Quantity[] all = On(data.Test);
        return outputs.Max(k => (double?)_test.DriftOnTestSeries(all[k]));
    }

    private Quantity[] On(SeriesTable series)
    {
        int width = data.Order.Length;
        var states = new double[series.Rows * width];
        for (int at = 0; at < states.Length; at++)
        {
            states[at - at % width + data.Order[at % width]] = series.Columns[at % width][at / width];
        }

        double[] values = model.Invariants(states);
        double[] jacobians = model.Jacobians(states);

        double[] ByRow(Func<int, double> at) => [.. Enumerable.Range(0, series.Rows).Select(at)];

        Quantity Output(int k)
        {
            double[][] slopes =
            [
                .. data.Order[..data.Dimension]
                    .Select(column => ByRow(row => jacobians[(row * model.K + k) * width + column])),
            ];
            return Quantity.Of(ByRow(row => values[row * model.K + k]), slopes, data);
        }

        return [.. Enumerable.Range(0, model.K).Select(Output)];
    }
}
