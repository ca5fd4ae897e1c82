using Finde.Core.Discovery.Observed;
using Finde.Core.Discovery.Testing;

namespace Finde.Core.Discovery.Search;

/// <summary>A candidate with what the test made of it. It is a law unless its grade is none.</summary>
internal sealed record Law(Candidate Candidate, Grade Grade, Assessment Assessment, Quantity Judged);

/// <summary>
/// Tests candidates on the training and validation series together, and picks the best: the exact before the
/// approximate, and the simple before the complex.
/// </summary>
/// <param name="degreesOfFreedom">Of the fits.</param>
internal sealed class LawSelection(Observations data, int degreesOfFreedom, ParallelOptions parallel)
{
    /// <summary>In one round, no more candidates than this are tested.</summary>
    private const int MaxTested = 24;

    /// <summary>A rival whose gradient is this close to a law's is another formula for it.</summary>
    private const double SameLaw = 0.3;

    /// <summary>Two formulas whose gradients are this close have the same level sets.</summary>
    private const double SameLevels = 0.02;

    /// <summary>On clean data a further term can always take up a little of a simulator's error.</summary>
    private const double MinGainOnCleanData = 1000;

    /// <summary>
    /// Unlike formulas weigh the columns' noise differently, and its estimate is good only to several percent.
    /// </summary>
    private const double MinGainOfUnlikeFormula = 1.3;

    private readonly ConservationTest _test = new(data);
    private readonly Criteria _criteria = new(data);
    private int _tested;

    /// <param name="known">The gradients of the laws so far.</param>
    /// <returns>Null if none passes.</returns>
    public Law? Choose(IEnumerable<Candidate> candidates, KnownDirections known)
    {
        Candidate[] shortlist = Shortlist(candidates);
        _tested += shortlist.Length;
        Law[] tested = [.. parallel.Map(shortlist, candidate => Test(candidate, known)).OfType<Law>()];
        Law[] passed =
        [
            .. tested
                .Where(law => law.Grade != Grade.None && !HidesALoss(law, tested, known))
                .OrderBy(law => (-(int)law.Grade, law.Candidate.Cost)),
        ];
        if (passed is not [var best, ..])
        {
            return null;
        }

        KnownDirections withBest = known.With(best.Judged.Gradient);
        foreach (Law rival in passed.Skip(1).Where(rival => rival.Grade == Grade.Exact))
        {
            bool isSameLaw = withBest.Novelty(rival.Judged.Gradient) < SameLaw * rival.Assessment.Novelty;
            best = isSameLaw && FitsClearlyBetter(rival.Candidate, best.Candidate) ? rival : best;
        }

        return best;
    }

    /// <summary>The simplest, and a few that fit best.</summary>
    private Candidate[] Shortlist(IEnumerable<Candidate> candidates)
    {
        string Key(Candidate candidate) =>
            string.Join(' ', candidate.Terms.Select(term => term.Print(data.Symbols)).Order(StringComparer.Ordinal));

        Candidate[] byCost = [.. candidates.OrderBy(candidate => (candidate.Cost, candidate.Misfit)).DistinctBy(Key)];
        IEnumerable<Candidate> closest = byCost.OrderBy(candidate => candidate.Misfit).Take(MaxTested / 4);
        return [.. byCost.Take(MaxTested / 2).Union(closest).Union(byCost).Take(MaxTested)];
    }

    /// <summary>Null if it is undefined on some row.</summary>
    private Law? Test(Candidate candidate, KnownDirections known)
    {
        Quantity quantity = Quantity.Of(candidate.Fitted, data.Judged, data);
        Assessment? assessment = _test.Assess(quantity, candidate.Spread, known, _tested);
        return assessment is null
            ? null
            : new Law(candidate, _criteria.GradeOf(assessment, candidate.Freedom), assessment, quantity);
    }

    /// <summary>
    /// A function of a decaying quantity can be flat just where the series lie, or rise in some as it falls in others.
    /// </summary>
    private bool HidesALoss(Law law, Law[] tested, KnownDirections known)
    {
        IEnumerable<Law> decaying = tested.Where(other =>
            other.Grade == Grade.None
            && other.Assessment.Trend > other.Assessment.Refuted / 2
            && other.Candidate.Cost < law.Candidate.Cost
        );
        return data.IsNoisy
            && !law.Candidate.Freedom.IsLinear
            && decaying.Any(other =>
                known.With(other.Judged.Gradient).Novelty(law.Judged.Gradient) < SameLevels * law.Assessment.Novelty
            );
    }

    private bool FitsClearlyBetter(Candidate rival, Candidate simpler)
    {
        double ratio = simpler.Misfit / rival.Misfit;
        if (!data.IsNoisy)
        {
            return ratio > MinGainOnCleanData;
        }

        int added = rival.Terms.Except(simpler.Terms).Count();
        bool isAlike = added <= 1 || !simpler.Terms.Except(rival.Terms).Any();
        bool isSignificant = degreesOfFreedom * Math.Log(ratio) > 2 * SparseRegression.MinSignificance * (1 + added);
        return isSignificant && (isAlike || ratio > MinGainOfUnlikeFormula);
    }
}
