using Finde.Core.Conservation;
using Finde.Core.Numerics;
using Finde.Core.Trials;

namespace Finde.Core.Discovery;

/// <summary>
/// What a trained model's K invariants come to on the data. They are learned mixed with one another, so any combination
/// may count.
/// </summary>
internal sealed class LearnedInvariants(ConservationTest test, LoadedModel model)
{
    /// <summary>
    /// A network's gradients are right to a few percent, so a new one must stand well clear of the others.
    /// </summary>
    private const double MinSine = 0.3;

    /// <summary>
    /// A formula with less of its gradient outside the model's span is among what the model has learned.
    /// </summary>
    private const double InSpan = 0.25;

    private readonly Candidate _all = test.Tabulate(sample =>
        TabulatedFunctions.Of(
            sample,
            model.K,
            model.Invariants(sample.States),
            model.Jacobians([
                .. sample.GradientRows.SelectMany(row => sample.States.Row(row, sample.Dimension).ToArray()),
            ])
        )
    );

    /// <summary>
    /// The combinations that are steady on held-out series, and independent of one another and of what
    /// <paramref name="given"/> has accepted.
    /// </summary>
    public List<(Candidate Quantity, TestOutcome Finding)> SteadyBeyond(ConservationTest given)
    {
        ConservationTest own = given.Copy();
        var forms = new DriftForms(_all.Train);
        int[] terms = [.. Enumerable.Range(0, model.K).Where(forms.IsDefined)];
        List<(Candidate, TestOutcome)> steady = [];
        while (steady.Count < terms.Length)
        {
            forms.Exclude(own.OnTrain);
            Combination best = forms.MinimizeDrift(terms).Best;
            var weights = new double[model.K];
            terms.Zip(forms.Unscale(best)).ToList().ForEach(term => weights[term.First] = term.Second);
            Candidate one = Combine(weights);
            if (
                !forms.IsConserved(best, own.Tolerance, Math.Max(MinSine, own.MinSine))
                || own.Evaluate(one) is not { IsConserved: true } finding
            )
            {
                break;
            }

            steady.Add((one, finding));
            own.Accept(one);
        }

        return steady;
    }

    /// <summary>Whether a quantity's gradient lies in the span of the model's.</summary>
    public Func<Candidate, bool> Spans()
    {
        ConservationTest span = test.Copy();
        foreach (int k in Enumerable.Range(0, model.K))
        {
            span.Accept(Combine([.. Enumerable.Range(0, model.K).Select(other => other == k ? 1.0 : 0)]));
        }

        return one => span.Novelty(one) < InSpan;
    }

    private Candidate Combine(double[] weights) =>
        new(_all.Train.Combine(weights), _all.Test.Combine(weights), _all.All.Combine(weights));
}
