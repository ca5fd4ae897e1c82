using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Balancing;

/// <summary>Finds short balances in one library, by stepwise regression on the training series. Terms are scaled to a unit length.</summary>
internal sealed class BalanceRegression
{
    /// <summary>Selection takes a few wrong terms along with the right ones, and elimination then drops them.</summary>
    private const int UsualSteps = 14;
    private const int SpareSteps = 6;

    /// <summary>So many of the simplest terms on each side have a turn as the anchor.</summary>
    private const int Anchors = 12;

    /// <summary>This only screens proposals for the real test, so it allows this many times the noise and the tolerance.</summary>
    private const double Allowance = 5;

    /// <summary>A fit that leaves more than this share of its rate's effect could not pass, whatever the noise.</summary>
    private const double MaxResidual = 0.3;

    /// <summary>Rounding may raise χ² by this much for each term. That is generous, as an integral's errors are not independent.</summary>
    private const double RoundingAllowance = 16;

    /// <summary>With their multipliers. No balance that the policy would list has more.</summary>
    private const int MaxRateTerms = 8;

    /// <summary>A term enters on less evidence than it needs to stay, as it may help only together with a later one.</summary>
    private const double MinGainToEnter = SparseRegression.MinSignificance / 4;

    /// <summary>Selection ends when this share of the anchor is left, which is well within a simulator's error.</summary>
    private const double NothingLeft = Observations.SimulatorError / 10;

    private const int InverseIterations = 4;

    private readonly BalanceTable _table;
    private readonly Observations _data;
    private readonly BalanceTerm[] _terms;
    private readonly int[] _costs;
    private readonly double[] _lengths;
    private readonly SymmetricMatrix _gram;
    private readonly int _degreesOfFreedom;
    private readonly double _noise;

    /// <summary>The quadrature's, and what a balance may drift by on top of that: both as shares of the rate's effect.</summary>
    private readonly double _error;
    private readonly double _tolerance;

    /// <param name="noise">Of the state and the inputs, as a share of how far they move.</param>
    public BalanceRegression(BalanceTable table, BalanceTerm[] library, Observations data, double noise)
    {
        (_table, _data, _noise) = (table, data, noise);
        (int[] blocks, _degreesOfFreedom) = table.Stretches.Fitted;
        var usable = (
            from term in library
            let residuals = table.Residuals(term)[..blocks.Length]
            let length = Spans.Norm(residuals)
            where length > 0 && double.IsFinite(length)
            orderby term.Cost
            select (term, residuals, length)
        ).ToArray();
        Array.ForEach(usable, one => Spans.ScaleRows([1 / one.length], one.residuals));
        _terms = [.. usable.Select(one => one.term)];
        _costs = [.. _terms.Select(term => term.Cost)];
        _lengths = [.. usable.Select(one => one.length)];
        _gram = SymmetricMatrix.Gram([.. usable.Select(one => one.residuals)]);
        _error = table.Quadrature.Error(table.Stretches.StepAngle);
        _tolerance = BalancePolicy.Tolerance(_error);
    }

    private IEnumerable<int> All => Enumerable.Range(0, _terms.Length);

    public List<BalanceProposal> Run(CancellationToken cancellation)
    {
        List<BalanceProposal> found = [];
        HashSet<string> firstPasses = [];
        HashSet<string> seen = [];
        foreach (int anchor in All.GroupBy(term => _terms[term].IsRate).SelectMany(side => side.Take(Anchors)))
        {
            cancellation.ThrowIfCancellationRequested();

            AnchoredFit? first = Pruned(Extended([anchor]));
            if (first is null || !(Effect(first) > 0) || !firstPasses.Add(WeightedSum.Key(first.Terms)))
            {
                continue;
            }

            // A second pass finds the terms that wrong ones stood in for in the first.
            AnchoredFit? fit = Pruned(Extended(first.Terms));
            while (fit is not null && IsPlausible(fit) && seen.Add(WeightedSum.Key(fit.Terms)))
            {
                found.AddRange(Proposal(fit.Terms) is { } proposal ? [proposal] : []);
                fit = Pruned(WithoutWeakest(fit));
            }
        }

        return found;
    }

    /// <summary>The square of what the rate's terms do together.</summary>
    private double Effect(AnchoredFit fit) => Effect(fit.Terms, fit.Weights);

    private double Effect(int[] terms, double[] weights) => _gram.Quadratic(terms, Side(terms, weights, isRate: true));

    /// <summary>The weights, with zeros for the other side's.</summary>
    private double[] Side(int[] terms, double[] weights, bool isRate)
    {
        var side = new double[terms.Length];
        for (int i = 0; i < side.Length; i++)
        {
            side[i] = _terms[terms[i]].IsRate == isRate ? weights[i] : 0;
        }

        return side;
    }

    private bool IsPlausible(AnchoredFit fit)
    {
        double fromNoise = Allowance * _noise * Spans.Norm(fit.Weights);
        double effect = Math.Sqrt(Math.Max(0, Effect(fit)));
        return Math.Sqrt(fit.Residual) < Math.Min(fromNoise + Allowance * _tolerance * effect, MaxResidual * effect);
    }

    private int[] Extended(int[] terms)
    {
        var selection = new ForwardSelection(_gram, terms[0]);
        List<int> chosen = [terms[0]];
        void Add(int term)
        {
            selection.Add(term);
            chosen.Add(term);
        }

        foreach (int term in terms.Where(selection.CanAdd))
        {
            Add(term);
        }

        int most = Math.Min(
            Math.Max(UsualSteps, Math.Max(_data.Dimension, terms.Length) + SpareSteps),
            _degreesOfFreedom / 3
        );
        while (chosen.Count < most && selection.Left(terms[0]) > NothingLeft * NothingLeft)
        {
            (int next, double gain) = selection.Best(_costs);
            if (!(gain > MinGainToEnter * selection.Left(terms[0]) / _degreesOfFreedom))
            {
                break;
            }

            Add(next);
        }

        return [.. chosen];
    }

    /// <summary>Drops terms, the complex ones first, while they are not significant or the fit stays within the tolerance.</summary>
    private AnchoredFit? Pruned(int[] terms)
    {
        while (terms.Length > 1 && AnchoredFit.Of(_gram, terms) is { } fit)
        {
            double significant = SparseRegression.MinSignificance * fit.Residual / _degreesOfFreedom;
            double free = Math.Max(significant, _tolerance * _tolerance * Effect(fit) - fit.Residual);
            int[] idle = [.. Enumerable.Range(1, terms.Length - 1).Where(position => fit.Rise(position) <= free)];
            if (idle.Length == 0)
            {
                return fit;
            }

            int dropped = idle.MinBy(position =>
                (significant + fit.Rise(position)) / Math.Pow(_costs[terms[position]], 4)
            );
            terms = [.. terms[..dropped], .. terms[(dropped + 1)..]];
        }

        return null;
    }

    private static int[] WithoutWeakest(AnchoredFit fit)
    {
        int weakest = Enumerable.Range(1, fit.Terms.Length - 1).MinBy(fit.Rise);
        return [.. fit.Terms[..weakest], .. fit.Terms[(weakest + 1)..]];
    }

    /// <summary>Null if the terms are all of one side, or far too many are of the rate.</summary>
    private BalanceProposal? Proposal(int[] terms)
    {
        terms = [.. terms.OrderBy(term => (_terms[term].IsRate, term))];
        int rateTerms = terms.Count(term => _terms[term].IsRate);
        if (rateTerms == terms.Length || rateTerms is 0 or > MaxRateTerms || Weights(terms) is not { } weights)
        {
            return null;
        }

        int anchor = terms.Zip(Side(terms, weights, isRate: false)).MaxBy(term => Math.Abs(term.Second)).First;
        if (AnchoredFit.Of(_gram, [anchor, .. terms.Except([anchor])]) is not { } fit)
        {
            return null;
        }

        double Size(double[] scaled) => Math.Pow(Spans.Norm(Side(terms, scaled, isRate: false)), 2);
        double Misfit(double[] scaled) => Math.Max(0, _gram.Quadratic(terms, scaled)) / Size(scaled);

        double effect = Effect(terms, weights) / Size(weights);
        double error = Math.Max(_error, Observations.SimulatorError);
        double limit =
            Misfit(weights) * (1 + RoundingAllowance * terms.Length / _degreesOfFreedom) + error * error * effect;
        double[] written = [.. terms.Zip(weights, (term, weight) => weight / _lengths[term])];
        bool Holds(double[] tried) => Misfit([.. terms.Zip(tried, (term, weight) => weight * _lengths[term])]) <= limit;

        int[] rates = [.. Enumerable.Range(1, terms.Length - 1).Where(position => _terms[fit.Terms[position]].IsRate)];
        return new([.. terms.Select(term => _terms[term])], written, _table.Quadrature)
        {
            Rounding = new(() => Rounding.Weights(written, Holds)),
            Misfit = Misfit(weights),
            Need = 1 + rates.Min(fit.Rise) / fit.Residual,
            Margin = new(() => rates.Min(position => Margin(fit, position))),
            IsWithinTolerance = Misfit(weights) <= _tolerance * _tolerance * effect,
        };
    }

    /// <summary>
    /// Total least squares, by inverse iteration. Each of the quantity's terms has noise, and an integral has next to none, so
    /// no anchor would give unbiased weights.
    /// </summary>
    private double[]? Weights(int[] terms) =>
        InverseIteration.Minimize(_gram, terms, weights => Side(terms, weights, isRate: false), InverseIterations);

    /// <inheritdoc cref="BalanceProposal.Margin"/>
    private double Margin(AnchoredFit fit, int position)
    {
        const int AboutAsSimple = 2;
        const double SameFunction = 1 - 1e-9;
        int own = fit.Terms[position];
        var selection = new ForwardSelection(_gram, fit.Terms[0]);
        foreach (int term in fit.Terms.Where(term => term != own).Where(selection.CanAdd))
        {
            selection.Add(term);
        }

        // A term with a further column may be the same loss, with an exchange that the quantity's weights make up for.
        int columns = _data.StateIn(_terms[own].Bare).Length;
        IEnumerable<int> rivals = All.Where(term =>
            _terms[term].IsRate
            && _terms[term].Bare != _terms[own].Bare
            && _data.StateIn(_terms[term].Bare).Length <= Math.Max(1, columns)
            && _costs[term] <= _costs[own] + AboutAsSimple
            && Math.Abs(_gram[term][own]) < SameFunction
            && selection.CanAdd(term)
        );
        double residual = selection.Left(fit.Terms[0]) - rivals.Select(selection.Gain).DefaultIfEmpty().Max();
        return _degreesOfFreedom * (residual / fit.Residual - 1);
    }
}
