using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using MathNet.Numerics.Statistics;
using Part = (Finde.Core.Formulas.Expression Term, double Weight);

namespace Finde.Core.Discovery.Balancing;

/// <summary>Reads a balance's formulas: which terms of its rate are sources, and whether the others are losses.</summary>
internal sealed class BalanceShape
{
    /// <summary>Few molecules have more than this many of a part.</summary>
    private const int MaxWholeWeight = 8;

    /// <summary>An amount dips below zero by noise alone, and by less than this share of its greatest value.</summary>
    private const double Undershoot = 0.2;

    private readonly Observations _data;

    /// <summary>The terms without their multipliers, each with its weight at the parameters' typical values.</summary>
    private readonly Part[] _quantity;
    private readonly Part[] _losses;

    public BalanceShape(BalanceProposal proposal, Observations data)
    {
        (Proposal, _data) = (proposal, data);
        _quantity = Parts(isRate: false);
        Part[] rate = Parts(isRate: true);
        Part[] undriven = [.. rate.Where(part => data.InputsIn(part.Term).Length == 0)];
        _losses = [.. undriven.Where(part => data.StateIn(part.Term).Length > 0)];
        Columns = data.StateIn(proposal.Quantity);
        bool isTotal = _quantity.All(part => part.Term.IsLinear);
        bool hasPosition = Columns.Intersect(data.Motion.Positions).Any();
        bool isSigned = Columns.Any(IsSigned);
        Outline = new(isTotal, HasInput: undriven.Length < rate.Length, HasLoss: _losses.Length > 0)
        {
            LosesItsOwn = isTotal ? TotalLosesItsOwn() : EnergyLosesItsOwn(),
            HasFeed = _losses.Length < undriven.Length,
            HasWholeWeights = true,
            HasPosition = isTotal && hasPosition && isSigned,
            IsModeOrSaddle = _quantity.Length == 1 || IsSaddle(),
            IsOfAmounts = !isSigned && (isTotal || !hasPosition),
            RateTerms = rate.Length,
            Complexity = new(_quantity.Length, FreeNumbers: 0, isTotal),
        };
    }

    public BalanceProposal Proposal { get; }

    /// <summary>The form as far as it shows before the weights are rounded, taking them to be as simple as can be.</summary>
    public BalanceForm Outline { get; }

    public BalanceForm Form => field ??= WithNumbers();

    /// <summary>Of the state, in the quantity.</summary>
    public int[] Columns { get; }

    public IEnumerable<Expression> BareTerms => _quantity.Select(part => part.Term);

    public bool IsSelfContained => _data.StateIn(Proposal.Rate).All(Columns.Contains);

    /// <summary>1 or −1: the factor that makes the quantity's kinetic square, or else its first term, positive.</summary>
    public int Sign
    {
        get
        {
            IEnumerable<Part> squares = _quantity.Where(part => part.Term is Expression.Power { Exponent: 2 });
            IEnumerable<Part> kinetic = squares.OrderBy(part =>
                _data.StateIn(part.Term).Any(_data.Motion.Positions.Contains)
            );
            return kinetic.Concat(_quantity).First().Weight < 0 ? -1 : 1;
        }
    }

    private static bool IsWhole(double ratio) => ratio <= MaxWholeWeight && Math.Abs(ratio - Math.Round(ratio)) < 1e-9;

    private BalanceForm WithNumbers()
    {
        var parts = Proposal.Terms.Zip(Proposal.Rounded).Where(part => !part.First.IsRate).ToArray();
        double[] weights = [.. parts.Select(part => part.Second)];
        Expression[] terms = [.. parts.Select(part => _data.Bare(part.First.Bare))];
        return Outline with
        {
            HasWholeWeights = weights.All(weight => IsWhole(Math.Abs(weight) / weights.Min(Math.Abs))),
            Complexity = Complexity.Of(terms, weights, constants: 0, terms.Length),
        };
    }

    private bool IsSigned(int column) =>
        ArrayStatistics.Minimum(_data.Train.Columns[column])
        < -Undershoot * ArrayStatistics.Maximum(_data.Train.Columns[column]);

    private Part[] Parts(bool isRate)
    {
        double Typical(BalanceTerm term) =>
            _data.Pooled.Series.Average(series => term.Multiplier?.Value(series[0]) ?? 1);

        return
        [
            .. from term in Proposal.Terms.Zip(Proposal.Fitted)
            where term.First.IsRate == isRate
            from part in Sums.Parts(_data.Bare(term.First.Bare))
            group part.Sign * term.Second * Typical(term.First) by part.Term into alike
            select (alike.Key, alike.Sum()),
        ];
    }

    /// <summary>A double well has a negative square too, but a higher power then bounds it.</summary>
    private bool IsSaddle()
    {
        static bool IsCrossed(Expression term) =>
            term is Expression.Binary { Operator: '*', Left.IsLinear: true, Right.IsLinear: true };

        Part[] squares =
        [
            .. _quantity.Where(part => part.Term is Expression.Power { Exponent: 2, Base.IsLinear: true }),
        ];
        Expression[] crossed = [.. BareTerms.Where(IsCrossed)];
        bool isQuadratic = squares.Length + crossed.Length == _quantity.Length;
        bool hasBothSigns = squares.DistinctBy(square => square.Weight > 0).Count() > 1;
        IEnumerable<int> squared = squares.SelectMany(square => _data.StateIn(square.Term));
        bool lacksASquare = squares.Length > 0 && crossed.SelectMany(_data.StateIn).Except(squared).Any();
        bool hasNoQuadraticPart = squares.Length + crossed.Length == 0;
        return hasNoQuadraticPart || lacksASquare || (isQuadratic && hasBothSigns);
    }

    /// <summary>A total has weights of one sign, and each loss takes from its own columns.</summary>
    private bool TotalLosesItsOwn() =>
        _quantity.All(part => Sign * part.Weight > 0)
        && _losses.All(loss => Sign * loss.Weight < 0 && _data.StateIn(loss.Term).All(Columns.Contains));

    private bool IsNeverNegative(Expression term) =>
        term is Expression.Power { Exponent: 2 }
        || Jet.Of(term, _data.Train.Columns, differentiated: 0).Values.All(value => value >= 0);

    /// <summary>Negative damping is a gain, and is as good as a loss if every term gains.</summary>
    private bool EnergyLosesItsOwn()
    {
        int Direction(Part loss)
        {
            IEnumerable<Part> same = _quantity.Where(part => part.Term == loss.Term);
            IEnumerable<Part> squares =
                from part in _quantity
                where part.Term is Expression.Power { Exponent: 2 }
                where _data.StateIn(part.Term).All(_data.StateIn(loss.Term).Contains)
                select part;
            return Math.Sign(
                loss.Weight
                    * same.Concat(squares.Take(1).Where(_ => IsNeverNegative(loss.Term))).FirstOrDefault().Weight
            );
        }

        bool haveOneSign =
            _losses.DistinctBy(loss => loss.Weight > 0).Count() <= 1
            || _losses.All(loss => loss.Term is Expression.Binary { Operator: '*' });
        return haveOneSign && _losses.Select(Direction).Distinct().ToArray() is [] or [not 0];
    }
}
