using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>The laws beside its totals that one run of a small network can prove, such as an epidemic's logarithm.</summary>
internal static class CurvedLaws
{
    /// <summary>The totals, and then the nonlinear laws that the families of terms find.</summary>
    public static StructureLaws AddTo(StructureLaws totals, Inquiry inquiry)
    {
        if (Reasons.NotToLook(inquiry.Data) is not null)
        {
            return totals;
        }

        Findings general = Pipeline.FindFormulas(inquiry.Data, TermBuilder.Functions, inquiry.Seed, inquiry.Parallel);
        Observations data = general.Data;

        double[] Values(Expression term, double weight) =>
            Array.ConvertAll(Jet.Of(term, data.Pooled.Columns).Values, value => weight * value);

        bool IsFurther(Law law) =>
            !law.Proposal.Complexity.IsLinear
            && TotalPolicy.RestsOnManyRows([.. law.Proposal.Terms.Zip(law.Proposal.Weights, Values)]);

        // Its independence is known only of the linear laws that were found with it.
        bool knowsTotals = general.Laws.Count(law => law.Proposal.Complexity.IsLinear) == totals.Known.Length;
        (Law Law, WrittenLaw Written)[] further =
        [
            .. general
                .Readable.Where(law => knowsTotals && IsFurther(law))
                .Select(law => (law, new WrittenLaw(law.Proposal, data))),
        ];
        return totals with
        {
            Formulas = [.. totals.Formulas, .. further.Select(one => one.Written.ToFormula(one.Law))],
            Known = [.. totals.Known, .. further.Select(one => one.Written.Formula)],
            Traces =
            [
                .. totals.Traces.Take(totals.Known.Length),
                .. further.Select(one => one.Written.ToTrace()),
                .. totals.Traces.Skip(totals.Known.Length),
            ],
        };
    }
}
