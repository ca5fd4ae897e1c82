using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery;

/// <summary>
/// Collects independent laws, one in each round. Every library of terms proposes sums that it has fitted to the training
/// series, and the best that passes the test is kept.
/// </summary>
internal sealed class LawFinder
{
    /// <summary>Shapes are fitted with one constant for each argument, and no more than this many.</summary>
    private const int MaxArguments = 16;

    /// <summary>A longer miss tells a user nothing, and a larger library gives only such.</summary>
    private const int MaxTermsOfNearMiss = 6;
    private const int MaxTermsForNearMisses = 130;

    /// <summary>A sum is pruned as far as its drift allows, so each of these gives sums of another length.</summary>
    private static readonly double[] NearMissDrifts = [0.03, 0.1, 0.3];

    private readonly Observations _data;
    private readonly TermBuilder _terms;
    private readonly TermTable _table;

    private readonly LawSelection _selection;

    private readonly double _maxDrift;
    private readonly ParallelOptions _parallel;

    /// <summary>The laws' gradients on the table's rows.</summary>
    private KnownDirections _onTable = KnownDirections.None;

    /// <summary>The same on the pooled series.</summary>
    private KnownDirections _known = KnownDirections.None;

    public LawFinder(Observations data, TermBuilder terms, ParallelOptions parallel)
    {
        _data = data;
        _terms = terms;
        _parallel = parallel;
        _table = new TermTable(data);
        _selection = new LawSelection(data, _table.DegreesOfFreedom, parallel);
        _maxDrift = Policy.MaxDrift(data.NoiseShare);
    }

    public List<Law> Laws { get; } = [];

    /// <inheritdoc cref="LawSelection.Rejected"/>
    public List<Law> Rejected => _selection.Rejected;

    /// <summary>A moving state has at most one law fewer than it has elements.</summary>
    public bool IsComplete => Laws.Count >= _data.Dimension - 1;

    public void Run()
    {
        if (_table.DegreesOfFreedom < 2)
        {
            return;
        }

        // Linear laws come first, whatever they cost: a function of them may be shorter, but is never simpler.
        Expression[][] plain = _terms.Libraries;
        Expression[][] multiplied = _terms.Multipliers.Exist
            ? [.. MultiplierSearch.Libraries(_terms, plain.Prepend(_terms.Linear), _parallel)]
            : [];
        TermBasis columns = TermBasis.Of(_table, _terms.Linear);
        IEnumerable<Expression[]> weighted = plain.Concat(multiplied).Where(IsLinearWithParameters);
        List<TermBasis> linear = [columns, .. Build(weighted.Concat(_terms.Multipliers.Libraries(_terms.Linear)))];
        while (!IsComplete && Choose(Propose(linear)) is { Ruling.IsConstant: true } law)
        {
            Accept(AsTotal(law, columns) ?? law);
        }

        List<TermBasis> libraries =
        [
            .. linear,
            .. Build([.. plain, .. multiplied, .. plain.SelectMany(_terms.Multipliers.SmallLibrary)]),
        ];

        // Multiplying the libraries out makes many more of them, so it waits until the plain ones leave a doubt.
        List<Expression[]> toMultiply = _terms.Multipliers.Exist ? [.. plain] : [];
        HashSet<Expression> extended = [];
        bool hasTriedShapes = _data.Motion.IsOneCurve;
        while (!IsComplete)
        {
            List<Proposal> proposals = Propose(libraries);
            Law? law = Choose(proposals);
            if (toMultiply.Count > 0 && !IsBeyondDoubt(law))
            {
                List<TermBasis> products = [.. Build(toMultiply.SelectMany(_terms.Multipliers.Libraries))];
                toMultiply.Clear();
                proposals.AddRange(Propose(products));
                libraries.AddRange(products);
                law = Choose(proposals);
            }

            if (!hasTriedShapes && !IsBeyondDoubt(law))
            {
                List<Proposal> shaped = FitShapes(_terms.Columns);
                hasTriedShapes = shaped.Count == 0;
                law = hasTriedShapes ? law : Choose([.. proposals, .. shaped]);
            }

            if (law is null)
            {
                return;
            }

            Accept(law);
            if (!extended.IsSupersetOf(law.Proposal.BareTerms.Where(term => !term.IsLinear)))
            {
                extended.UnionWith(law.Proposal.BareTerms);
                var higher = new HigherInvariants(Laws.SelectMany(one => one.Proposal.BareTerms));
                Expression[][] further = [.. TermFamilies.Libraries([higher], _terms)];
                libraries.AddRange(Build(further));
                toMultiply.AddRange(_terms.Multipliers.Exist ? further : []);
            }
        }
    }

    /// <summary>
    /// Puts the steadiest short sums that are left before the policy, though they drift too much to have been proposed.
    /// They join the <see cref="Rejected"/>, and no law is added.
    /// </summary>
    public void TryNearMisses()
    {
        IEnumerable<Expression[]> small = _terms.Libraries.Where(terms => terms.Length <= MaxTermsForNearMisses);
        Expression[][] plain = [.. small.Prepend(_terms.Linear)];
        TermBasis[] libraries = Build(plain.Concat(plain.SelectMany(_terms.Multipliers.SmallLibrary)));
        foreach (double drift in NearMissDrifts)
        {
            Choose(Propose([.. libraries], drift).FindAll(proposal => proposal.Terms.Length <= MaxTermsOfNearMiss));
        }
    }

    /// <summary>A constant law with few numbers in it cannot be a fit to some other function.</summary>
    private static bool IsBeyondDoubt(Law? law) =>
        law is { Ruling.IsConstant: true, Proposal.Complexity.FreeNumbers: <= 2 };

    private bool IsLinearWithParameters(Expression[] library) =>
        library.All(term => _data.Bare(term).IsLinear) && !library.All(term => term.IsLinear);

    /// <summary>A library with nearly as many terms as there are rows would fit anything.</summary>
    private TermBasis[] Build(IEnumerable<Expression[]> libraries) =>
        IsComplete
            ? []
            : _parallel.Map(libraries.Where(terms => 3 * terms.Length < _table.DegreesOfFreedom), terms =>
                TermBasis.Of(_table, terms)
            );

    /// <summary>Also removes the libraries that have nothing more to give.</summary>
    private List<Proposal> Propose(List<TermBasis> libraries, double? maxDrift = null)
    {
        Proposal[]? Fit(TermBasis basis)
        {
            List<WeightedSum>? sums = new SparseRegression(basis.Excluding(_onTable), maxDrift ?? _maxDrift).Run(
                _parallel.CancellationToken
            );
            return sums?.Select(sum => Simplest(Proposal.Of(basis, sum))).ToArray();
        }

        Proposal[]?[] found = _parallel.Map(libraries, Fit);
        HashSet<TermBasis> spent = [.. libraries.Where((_, index) => found[index] is null)];
        libraries.RemoveAll(spent.Contains);
        return [.. found.SelectMany(proposals => proposals ?? [])];
    }

    /// <summary>Fitted again, times the monomial in the parameters that makes it shortest.</summary>
    private Proposal Simplest(Proposal proposal)
    {
        if (!_terms.Multipliers.Exist || _terms.Multipliers.Simplified(proposal.Terms) is not { } terms)
        {
            return proposal;
        }

        TermBasis basis = TermBasis.Of(_table, terms).Excluding(_onTable);
        WeightedSum? sum = new SparseRegression(basis, _maxDrift).Refit([.. Enumerable.Range(0, basis.Terms.Length)]);
        return sum is null ? proposal : Proposal.Of(basis, sum) with { LibrarySize = proposal.LibrarySize };
    }

    private List<Proposal> FitShapes(Expression[] columns)
    {
        const int MaxColumnsWithMixedTerms = 6;
        Expression[] polynomial =
            _data.Dimension <= MaxColumnsWithMixedTerms
                ? _terms.Quadratic
                : [.. _terms.Quadratic.Where(term => term is not Expression.Binary { Operator: '*' })];
        IEnumerable<Expression[]> distances = _terms.SquaredDistances.Select(squared =>
            squared.Select(ElementaryFunction.Sqrt.Of).ToArray()
        );
        Expression[][] arguments =
        [
            .. new[] { columns, _terms.Differences }
                .Concat(distances)
                .Where(list => list.Length is > 0 and <= MaxArguments),
        ];

        Proposal? Fit((Shape Shape, Expression[] Arguments) job)
        {
            var fit = new ShapeFit(_table, _onTable, job.Shape, _maxDrift);
            return fit.Run(polynomial, job.Arguments, _parallel.CancellationToken) is var (basis, sum, constants)
                ? Proposal.Of(basis, sum, constants)
                : null;
        }

        var jobs = Shape
            .All.Where(shape => _terms.Allows(shape.Function))
            .SelectMany(shape => arguments.Select(list => (shape, list)));
        return [.. _parallel.Map(jobs, Fit).OfType<Proposal>()];
    }

    private Law? Choose(List<Proposal> proposals) => _selection.Choose(proposals, _known);

    /// <summary>
    /// A difference of two totals may be shorter than either, but a total is what a chemist expects: a sum with one
    /// sign.
    /// </summary>
    private Law? AsTotal(Law law, TermBasis linear)
    {
        Dictionary<Expression, double> own = law.Proposal.Terms.Zip(law.Proposal.Weights).ToDictionary();
        foreach (
            Proposal earlier in Laws.Select(one => one.Proposal).Where(_ => own.Values.Min() * own.Values.Max() < 0)
        )
        {
            Dictionary<Expression, double> other = earlier.Terms.Zip(earlier.Weights).ToDictionary();
            foreach (Expression common in earlier.Terms.Where(own.ContainsKey))
            {
                int[] terms =
                [
                    .. own.Keys.Union(other.Keys).Except([common]).Select(term => Array.IndexOf(linear.Terms, term)),
                ];
                var regression = new SparseRegression(linear, _maxDrift);
                if (
                    !terms.Contains(-1)
                    && regression.Refit(terms) is { } sum
                    && sum.Weights.Min() * sum.Weights.Max() > 0
                    && Choose([Proposal.Of(linear, sum)]) is { Ruling.IsConstant: true } total
                )
                {
                    return total;
                }
            }
        }

        return null;
    }

    private void Accept(Law law)
    {
        Expression formula = law.Proposal.Rounded;
        Laws.Add(law);
        _known = _known.With(Quantity.Of(formula, _data.Pooled, _data).Gradient);
        _onTable = _onTable.With(_table.Gradient(formula));
    }
}
