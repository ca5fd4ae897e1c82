using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery;

/// <summary>
/// Tests proposals on the training and validation series together, and picks the best: the constant before the
/// approximate, and the simple before the complex.
/// </summary>
/// <param name="degreesOfFreedom">Of the fits.</param>
internal sealed class LawSelection(Observations data, int degreesOfFreedom, ParallelOptions parallel)
{
    /// <summary>In one round, no more proposals than this are tested.</summary>
    private const int MaxTested = 24;

    /// <summary>A rival whose gradient is this close to a law's is another formula for it.</summary>
    private const double SameLaw = 0.3;

    /// <summary>On clean data a further term can always take up a little of a simulator's error.</summary>
    private const double MinGainOnCleanData = 1000;

    /// <summary>
    /// Unlike formulas weigh the columns' noise differently, and its estimate is good only to several percent.
    /// </summary>
    private const double MinGainOfUnlikeFormula = 1.3;

    /// <summary>The noise in one series alone can be this much smaller than in all.</summary>
    private const double MinGainOfOtherMultipliers = 2;

    /// <summary>
    /// A function of a law that is steep where the noise is overrated seems to fit better than the law. It leaves more
    /// room for a drift, and a true improvement leaves no more than this many times as much.
    /// </summary>
    private const double MaxLoosening = 2;

    private readonly ConservationTest _test = new(data);
    private int _tested;

    /// <summary>Every proposal so far that broke a rule.</summary>
    public List<Law> Rejected { get; } = [];

    /// <param name="known">The gradients of the laws so far.</param>
    /// <returns>Null if none passes.</returns>
    public Law? Choose(IEnumerable<Proposal> proposals, KnownDirections known)
    {
        Proposal[] shortlist = Shortlist(proposals);
        _tested += shortlist.Length;
        Law[] tested = [.. parallel.Map(shortlist, proposal => Test(proposal, known)).OfType<Law>()];
        Law WithLosses(Law law) =>
            law.Ruling.IsAccepted && FollowsALoss(law, tested, known)
                ? law.Given(law.Case with { FollowsALoss = true })
                : law;

        ILookup<bool, Law> isAccepted = parallel.Map(tested, WithLosses).ToLookup(law => law.Ruling.IsAccepted);

        // Only its ruling is wanted later, and its values on every row would fill the memory.
        Rejected.AddRange(isAccepted[false].Select(law => law with { Quantity = Quantity.None }));
        Law[] passed =
        [
            .. isAccepted[true]
                .OrderBy(law => (!law.Ruling.IsConstant, law.Case.IsAFitInParameters, law.Proposal.Cost)),
        ];
        if (passed is not [var best, ..])
        {
            return null;
        }

        KnownDirections withBest = known.With(best.Quantity.Gradient);
        foreach (Law rival in passed.Skip(1).Where(rival => rival.Ruling.IsConstant))
        {
            bool isSameLaw = withBest.Independence(rival.Quantity.Gradient) < SameLaw * rival.Measured.Independence;
            bool isAsSure = rival.Measured.Bound <= MaxLoosening * best.Measured.Bound;
            best = isSameLaw && isAsSure && FitsClearlyBetter(rival.Proposal, best.Proposal) ? rival : best;
        }

        return best;
    }

    /// <summary>The simplest, and a few that fit best.</summary>
    private Proposal[] Shortlist(IEnumerable<Proposal> proposals)
    {
        string Key(Proposal proposal) =>
            string.Join(' ', proposal.Terms.Select(term => term.Print(data.Symbols)).Order(StringComparer.Ordinal));

        Proposal[] byCost = [.. proposals.OrderBy(proposal => (proposal.Cost, proposal.Misfit)).DistinctBy(Key)];
        IEnumerable<Proposal> closest = byCost.OrderBy(proposal => proposal.Misfit).Take(MaxTested / 4);
        return [.. byCost.Take(MaxTested / 2).Union(closest).Union(byCost).Take(MaxTested)];
    }

    /// <summary>Null if it is undefined on some row.</summary>
    private Law? Test(Proposal proposal, KnownDirections known)
    {
        Quantity quantity = Quantity.Of(proposal.Fitted, data.Pooled, data);
        Complexity complexity = proposal.Complexity;
        double scale = _test.Scale(quantity, proposal.Spread);
        Assessment? measured =
            data.ParametersIn(proposal.Fitted).Length == 0
                ? _test.Assess(quantity, scale, known, _tested, complexity.Optimism)
                : new ParameterTest(data).Assess(quantity, scale, known, _tested, complexity.Optimism);
        if (measured is null)
        {
            return null;
        }

        Case facts = Case.Of(measured, complexity, proposal.Fitted.Variables(), data);
        bool isOnlyAFit = new ParameterDependence(proposal.Terms, proposal.Weights, data).IsOnlyAFit(measured.Bound);
        return new Law(proposal, facts with { IsAFitInParameters = isOnlyAFit }, quantity);
    }

    /// <inheritdoc cref="Case.FollowsALoss"/>
    private static bool FollowsALoss(Law law, Law[] tested, KnownDirections known)
    {
        IEnumerable<Law> decaying = tested.Where(other =>
            !other.Ruling.IsAccepted
            && other.Measured.Trend > other.Measured.Refuted / 2
            && other.Proposal.Cost < law.Proposal.Cost
        );
        return decaying.Any(other =>
            known.With(other.Quantity.Gradient).Independence(law.Quantity.Gradient)
            < KnownDirections.SameLevels * law.Measured.Independence
        );
    }

    private bool FitsClearlyBetter(Proposal rival, Proposal simpler)
    {
        double ratio = simpler.Misfit / rival.Misfit;
        if (!data.IsNoisy)
        {
            return ratio > MinGainOnCleanData;
        }

        // A function of the parameters that multiplies a whole law only weighs the series in which the noise was kind.
        int Repeats(Proposal proposal) => proposal.Terms.Length - proposal.BareTerms.Distinct().Count();
        int Shared(Func<Proposal, Expression[]> terms) => terms(rival).Intersect(terms(simpler)).Count();
        if (Repeats(rival) > Repeats(simpler) || Shared(one => one.Terms) < Shared(one => one.BareTerms))
        {
            return ratio > MinGainOfOtherMultipliers;
        }

        int added = rival.Terms.Except(simpler.Terms).Count();
        bool isAlike = added <= 1 || !simpler.Terms.Except(rival.Terms).Any();
        bool isSignificant = degreesOfFreedom * Math.Log(ratio) > 2 * SparseRegression.MinSignificance * (1 + added);
        return isSignificant && (isAlike || ratio > MinGainOfUnlikeFormula);
    }
}
