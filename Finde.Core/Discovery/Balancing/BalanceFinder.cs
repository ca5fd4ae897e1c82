using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Balancing;

/// <summary>Puts the proposed balances before their policy, the plainest first, and lists those that pass.</summary>
internal sealed class BalanceFinder
{
    /// <summary>No more proposals than this are tested.</summary>
    private const int MaxTested = 40;

    private const int MaxMisses = 2;

    /// <summary>A rival of no more terms is clearly better if its misfit is this much smaller.</summary>
    private const double MinGainOfRival = 1.15;

    /// <summary>A column's own equation fits as well as a sum's within this factor, or if it misses by under 0.1%.</summary>
    private const double AsGood = 4;
    private const double NegligibleMisfit = 1e-6;

    private readonly Observations _data;
    private readonly Stretches _stretches;
    private readonly BalanceShape[] _proposed;
    private readonly KnownDirections _laws;

    /// <summary>Those of the conserved totals.</summary>
    private readonly int[] _conservedColumns;

    private readonly List<BalanceShape> _listed = [];
    private KnownDirections _known;

    private BalanceFinder(TermBuilder terms, Stretches stretches, Expression[] laws, ParallelOptions parallel)
    {
        (_data, _stretches) = (terms.Data, stretches);
        _proposed = parallel.Map(new BalanceSearch(terms, stretches, parallel).Run(), proposal => new BalanceShape(
            proposal,
            _data
        ));
        _known = _laws = KnownDirections.Of(_proposed.Length > 0 ? laws.Select(Gradient) : []);
        _conservedColumns = [.. laws.Where(IsTotal).SelectMany(_data.StateIn)];
    }

    /// <param name="laws">In the observations' columns.</param>
    /// <returns>The verdict, with the balances, their figures, and the nearest misses if those were asked for.</returns>
    public static Verdict AddTo(
        Verdict verdict,
        TermBuilder terms,
        Expression[] laws,
        bool explains,
        ParallelOptions parallel
    )
    {
        // Beside as many laws as a state can have, a loss has no room.
        Observations data = terms.Data;
        bool hasRoom = data.Inputs.Length > 0 || laws.Length < data.Dimension - 1;
        if (!hasRoom || Stretches.Of(data) is not { } stretches)
        {
            return verdict;
        }

        var finder = new BalanceFinder(terms, stretches, laws, parallel);
        List<Rejection> misses = finder.Judge(parallel.CancellationToken);
        WrittenBalance[] written = [.. finder._listed.Select(shape => new WrittenBalance(shape, stretches, data))];
        return verdict with
        {
            Balances = [.. written.Select(balance => balance.ToBalance())],
            BalanceTraces = [.. written.Select(balance => balance.ToTraces())],
            Rejected = [.. verdict.Rejected, .. explains && written.Length == 0 ? misses.Take(MaxMisses) : []],
        };
    }

    /// <summary>Totals come first, and the widest of them, since what a part of one loses may only move to the rest.</summary>
    private static (bool, bool, int, int) Rank(BalanceShape shape) =>
        (
            !shape.Form.IsTotal,
            shape.Form.HasPosition,
            shape.Form is { IsTotal: true, HasLoss: true } ? -shape.Columns.Length : int.MinValue,
            shape.Proposal.Cost
        );

    /// <returns>Those that would be news, and lack the evidence.</returns>
    private List<Rejection> Judge(CancellationToken cancellation)
    {
        List<Rejection> misses = [];
        IEnumerable<BalanceShape> sound = _proposed
            .Where(shape => BalancePolicy.Objection(shape.Outline) is null)
            .OrderBy(shape => shape.Proposal.TermsCost)
            .Take(MaxTested)
            .Where(shape => BalancePolicy.Objection(shape.Form) is null);
        foreach (BalanceShape shape in sound.OrderBy(Rank))
        {
            cancellation.ThrowIfCancellationRequested();
            double[][] gradient = Gradient(shape.Proposal.Quantity);
            (string Rule, string Reason)? objection = BalancePolicy.Objection(Case(shape, gradient));
            if (objection is null && _listed.Count < BalancePolicy.MaxListed)
            {
                _listed.Add(shape);
                _known = _known.With(gradient);
            }
            else if (objection is var (rule, reason) && BalancePolicy.AsksForEvidence(rule))
            {
                misses.Add(new(new WrittenBalance(shape, _stretches, _data).Text, rule, reason));
            }
        }

        return misses;
    }

    private BalanceCase Case(BalanceShape shape, double[][] gradient)
    {
        BalanceProposal proposal = shape.Proposal;
        var test = new BalanceTest(_stretches, _data);
        (double refuted, double bound) = test.Assess(proposal);
        bool SharesATerm(BalanceShape earlier) =>
            (earlier.Form.HasLoss || shape.Form.HasLoss)
            && (
                earlier.Form is { IsTotal: true, IsOfAmounts: true }
                    ? earlier.Columns.Intersect(shape.Columns).Any()
                    : earlier.BareTerms.Intersect(shape.BareTerms).Any()
            );

        bool IsFunctionOf(int column) =>
            _laws.With(Gradient(new Expression.Variable(column))).Independence(gradient)
            < KnownDirections.SameLevels + 2 * _data.NoiseShare;

        bool HasOwnEquation(int column) =>
            _proposed.Any(other =>
                other.Columns.SequenceEqual([column])
                && other.IsSelfContained
                && other.Proposal.Misfit <= AsGood * proposal.Misfit + NegligibleMisfit
            );

        return new(shape.Form, refuted, bound, _data.NoiseShare)
        {
            QuadratureError = proposal.Quadrature.Error(_stretches.StepAngle),
            FreeNumbers = proposal.FreeNumbers,
            Need = proposal.Need,
            Margin = proposal.Margin.Value,
            IsOutdone = !proposal.IsWithinTolerance && _proposed.Any(rival => Outdoes(rival.Proposal, proposal)),
            Excitation = _data.InputsIn(proposal.Rate).Select(test.Excitation).DefaultIfEmpty(1).Min(),
            IsOnOneCurve = _data.Motion.IsOneCurve,
            Recurs = _data.Motion.Recurs(shape.Columns),
            Independence = _known.Independence(gradient),
            SharesATerm = _listed.Exists(SharesATerm),
            IsOneColumn =
                shape.Columns.Length == 1
                || (_laws.Directions.Count > 0 && Enumerable.Range(0, _data.Dimension).Any(IsFunctionOf)),
            IsSelfContained = shape.IsSelfContained,
            IsSeparable = shape.Columns.All(HasOwnEquation),
            IsInsideALaw = shape.Columns.All(_conservedColumns.Contains),
        };
    }

    private static bool Outdoes(BalanceProposal rival, BalanceProposal proposal)
    {
        double gain = rival.Terms.Length > proposal.Terms.Length ? BalancePolicy.MinNeed : MinGainOfRival;
        return proposal.Misfit > gain * rival.Misfit
            && rival.QuantityTerms.ToHashSet().SetEquals(proposal.QuantityTerms);
    }

    private bool IsTotal(Expression law) =>
        law.Substitute(column =>
            column < _data.Dimension ? new Expression.Variable(column) : new Expression.Constant(1)
        ).IsLinear;

    private double[][] Gradient(Expression formula) => Quantity.Of(formula, _data.Train, _data).Gradient;
}
