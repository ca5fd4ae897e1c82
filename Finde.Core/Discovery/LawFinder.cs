using Finde.Core.Discovery.Observed;
using Finde.Core.Discovery.Testing;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Search;

/// <summary>
/// Collects independent laws, one in each round. Every family of terms proposes sums that it has fitted to the training
/// series, and the best that passes the test is kept.
/// </summary>
internal sealed class FormulaSearch
{
    /// <summary>Shapes are fitted with one constant for each argument, and no more than this many.</summary>
    private const int MaxArguments = 16;

    private readonly Observations _data;
    private readonly TermLibrary _library;
    private readonly TermTable _table;

    private readonly LawSelection _selection;

    private readonly Criteria _criteria;
    private readonly ParallelOptions _parallel;

    /// <summary>The laws' gradients on the table's rows.</summary>
    private KnownDirections _onTable = KnownDirections.None;

    public FormulaSearch(Observations data, TermLibrary library, ParallelOptions parallel)
    {
        _data = data;
        _library = library;
        _parallel = parallel;
        _table = new TermTable(data);
        _selection = new LawSelection(data, _table.DegreesOfFreedom, parallel);
        _criteria = new Criteria(data);
    }

    public List<Law> Laws { get; } = [];

    /// <summary>The laws' gradients on the judged series.</summary>
    public KnownDirections Known { get; private set; } = KnownDirections.None;

    /// <summary>A moving state has at most one law fewer than it has elements.</summary>
    public bool IsComplete => Laws.Count >= _data.Dimension - 1;

    public void Run()
    {
        if (_table.DegreesOfFreedom < 2)
        {
            return;
        }

        // Linear laws come first, whatever they cost: a function of them may be shorter, but is never simpler.
        List<Family> linear = [Family.Of(_table, _library.Linear)];
        while (!IsComplete && Choose(Propose(linear)) is { Grade: Grade.Exact } law)
        {
            Accept(AsTotal(law, linear[0]) ?? law);
        }

        List<Family> families = [.. linear, .. Build(_library.Families())];
        HashSet<Expression> extended = [];
        bool hasTriedShapes = _data.Motion.IsOneCurve;
        while (!IsComplete)
        {
            List<Candidate> candidates = Propose(families);
            Law? law = Choose(candidates);
            if (!hasTriedShapes && !IsBeyondDoubt(law))
            {
                List<Candidate> shaped = FitShapes(_library.Columns);
                hasTriedShapes = shaped.Count == 0;
                law = hasTriedShapes ? law : Choose([.. candidates, .. shaped]);
            }

            if (law is null)
            {
                return;
            }

            Accept(law);
            if (!extended.IsSupersetOf(law.Candidate.Terms.Where(term => !term.IsLinear)))
            {
                extended.UnionWith(law.Candidate.Terms);
                families.AddRange(Build(_library.Extensions(Laws.SelectMany(one => one.Candidate.Terms))));
            }
        }
    }

    /// <summary>An exact law with few numbers in it cannot be a fit to some other function.</summary>
    private static bool IsBeyondDoubt(Law? law) => law is { Grade: Grade.Exact, Candidate.Freedom.Distinct: <= 2 };

    /// <summary>A family with nearly as many terms as there are rows would fit anything.</summary>
    private Family[] Build(IEnumerable<Expression[]> families) =>
        IsComplete
            ? []
            : _parallel.Map(families.Where(terms => 3 * terms.Length < _table.DegreesOfFreedom), terms =>
                Family.Of(_table, terms)
            );

    /// <summary>Also removes the families that have nothing more to give.</summary>
    private List<Candidate> Propose(List<Family> families)
    {
        Candidate[]? Search(Family family)
        {
            List<WeightedSum>? sums = new SparseRegression(
                family.Excluding(_onTable),
                _criteria.ApproximationLimit
            ).Search(_parallel.CancellationToken);
            return sums?.Select(sum => Candidate.Of(family, sum)).ToArray();
        }

        Candidate[]?[] found = _parallel.Map(families, Search);
        HashSet<Family> spent = [.. families.Where((_, index) => found[index] is null)];
        families.RemoveAll(spent.Contains);
        return [.. found.SelectMany(candidates => candidates ?? [])];
    }

    private List<Candidate> FitShapes(Expression[] columns)
    {
        const int MaxColumnsWithMixedTerms = 6;
        Expression[] polynomial =
            _data.Dimension <= MaxColumnsWithMixedTerms
                ? _library.Quadratic
                : [.. _library.Quadratic.Where(term => term is not Expression.Binary { Operator: '*' })];
        IEnumerable<Expression[]> distances = _library.SquaredDistances.Select(squared =>
            squared.Select(ElementaryFunction.Sqrt.Of).ToArray()
        );
        Expression[][] arguments =
        [
            .. new[] { columns, _library.Differences }
                .Concat(distances)
                .Where(list => list.Length is > 0 and <= MaxArguments),
        ];

        Candidate? Fit((Shape Shape, Expression[] Arguments) job)
        {
            var fit = new ShapeFit(_table, _onTable, job.Shape, _criteria.ApproximationLimit);
            return fit.Run(polynomial, job.Arguments, _parallel.CancellationToken) is var (family, sum, constants)
                ? Candidate.Of(family, sum, constants)
                : null;
        }

        var jobs = Shape
            .All.Where(shape => _library.Allows(shape.Function))
            .SelectMany(shape => arguments.Select(list => (shape, list)));
        return [.. _parallel.Map(jobs, Fit).OfType<Candidate>()];
    }

    private Law? Choose(List<Candidate> candidates) => _selection.Choose(candidates, Known);

    /// <summary>
    /// A difference of two totals may be shorter than either, but a total is what a chemist expects: a sum with one
    /// sign.
    /// </summary>
    private Law? AsTotal(Law law, Family linear)
    {
        Dictionary<Expression, double> own = law.Candidate.Terms.Zip(law.Candidate.Weights).ToDictionary();
        foreach (
            Candidate earlier in Laws.Select(one => one.Candidate).Where(_ => own.Values.Min() * own.Values.Max() < 0)
        )
        {
            Dictionary<Expression, double> other = earlier.Terms.Zip(earlier.Weights).ToDictionary();
            foreach (Expression common in earlier.Terms.Where(own.ContainsKey))
            {
                int[] terms =
                [
                    .. own.Keys.Union(other.Keys).Except([common]).Select(term => Array.IndexOf(linear.Terms, term)),
                ];
                var regression = new SparseRegression(linear, _criteria.ApproximationLimit);
                if (
                    regression.Refit(terms) is { } sum
                    && sum.Weights.Min() * sum.Weights.Max() > 0
                    && Choose([Candidate.Of(linear, sum)]) is { Grade: Grade.Exact } total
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
        Expression formula = law.Candidate.Rounded;
        Laws.Add(law);
        Known = Known.With(Quantity.Of(formula, _data.Judged, _data).Gradient);
        _onTable = _onTable.With(_table.Gradient(formula));
    }
}
