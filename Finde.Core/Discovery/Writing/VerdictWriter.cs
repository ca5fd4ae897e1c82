using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;

namespace Finde.Core.Discovery.Writing;

/// <summary>Turns findings into a verdict.</summary>
internal sealed class VerdictWriter(Findings findings)
{
    private const int MaxMisses = 5;

    /// <summary>A miss may have e times the drift of another, and be nearer, if it is cheaper by this much.</summary>
    private const double CostPerFactor = 10;

    /// <summary>Beyond this drift, a lone term or a Taylor series is near nothing.</summary>
    private const double MaxDriftOfAMiss = 0.2;

    private Observations Data => findings.Data;

    /// <param name="explains">Whether to list the nearest misses.</param>
    public Verdict Write(bool explains)
    {
        string? doubt = findings.WhyInconclusive;
        string reason = doubt ?? new Reasons(findings).ForCount(NearestMisses().FirstOrDefault());
        Formula[] formulas = [.. findings.Readable.Select(law => Written(law).ToFormula(law))];
        Law[] unproven = [.. findings.Withdrawn.Where(law => Policy.IsWorthAMention(law.Case))];
        if (explains)
        {
            findings.TryNearMisses();
        }

        return new(doubt is null ? findings.Count : null, reason, formulas, Data.ReportedNoise, findings.Evidence)
        {
            IsGraded = true,
            IsComplete = findings.Count == Data.Dimension - 1,
            Given = findings.Known.Length,
            Nearly = [.. findings.Slow.Select(Describe)],
            Unproven = [.. unproven.Select(Describe)],
            Rejected = explains
                ? [.. NearestMisses().Select(Describe).DistinctBy(miss => miss.Expression).Take(MaxMisses)]
                : [],
            Traces = Traces(unproven),
        };
    }

    private WrittenLaw Written(Law law) => new(law.Proposal, Data);

    private NearlyConserved Describe(SlowQuantity slow)
    {
        var written = new WrittenLaw(slow.Proposal, Data);
        (string latex, string sympy) = Typeset.Of(written.Formula, Data.Symbols);
        return new(written.Text, slow.DecayRate) { Latex = latex, Sympy = sympy };
    }

    private Rejection Describe(Law law) =>
        new(Written(law).Text, law.Ruling.Objections[0].Rule.Name, law.Ruling.Objections[0].Reason);

    /// <summary>A miss that repeats a law, or whose gradient lies in the laws' span by now, explains nothing.</summary>
    private IEnumerable<Law> NearestMisses()
    {
        KnownDirections known = KnownDirections.Of(findings.Laws.Select(law => law.Quantity.Gradient));
        bool IsNew(Law law)
        {
            double independence = known.Independence(Quantity.Of(law.Proposal.Fitted, Data.Pooled, Data).Gradient);
            return Policy.IsNew(independence, Data.NoiseShare);
        }

        IEnumerable<Law> misses = findings.Rejected.Where(law =>
            law.Measured.Bound <= MaxDriftOfAMiss
            || (double.IsFinite(law.Measured.Bound) && !law.Case.Complexity.IsSeries && law.Case.Complexity.Terms > 1)
        );
        return findings.Count == Data.Dimension - 1
            ? []
            : misses.OrderBy(law => Math.Log(law.Measured.Bound) + law.Proposal.Cost / CostPerFactor).Where(IsNew);
    }

    private Trace[] Traces(Law[] unproven) =>
        [
            .. findings.Readable.Concat(unproven).Select(law => Written(law).ToTrace()),
            .. findings
                .Laws.Except(findings.Readable)
                .Select(law => Trace.Of("a quantity with no short formula", Data.Pooled, law.Quantity.Values)),
            .. findings.Learned,
            .. findings.Slow.Select(slow => new WrittenLaw(slow.Proposal, Data).ToTrace()),
        ];
}
