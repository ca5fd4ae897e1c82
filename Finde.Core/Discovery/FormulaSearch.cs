using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery;

/// <summary>
/// Collects independent formulas that hold on the data: the exact before the approximate, and the simple
/// before the complex. They are fitted to the training series, and must pass on the held-out ones.
/// </summary>
internal sealed class FormulaSearch(
    ConservationTest test,
    IReadOnlyList<string> columns,
    IReadOnlyCollection<string> functions
)
{
    /// <summary>A long polynomial can follow the sheet of an attractor, which conserves nothing.</summary>
    private const int MaxConstraintTerms = 9;

    private const int MaxGroups = 5;
    private const int MaxProposals = 60;

    private readonly Expression[][][] _rounds = [.. TermLibrary.Rounds(test.Mean, test.All.Deviation, functions)];
    private readonly List<Expression> _expressions = [];
    private readonly string[] _symbols = ColumnNames.Symbols(columns);

    public List<(Formula Formula, Candidate Tabulated)> Found { get; } = [];

    public void SearchLibrary(CancellationToken cancellation) => Search(_rounds, cancellation);

    /// <summary>
    /// Tries the terms that a genetic search for some learned quantities proposes, with the library's simpler ones.
    /// </summary>
    public void SearchBeyond(IEnumerable<Candidate> learned, CancellationToken cancellation)
    {
        var known = new GradientSpan(test.Subsample);
        _expressions.ForEach(expression => known.Add(TabulatedFunctions.Of(test.Subsample, [expression])));
        Expression[] proposed =
        [
            .. learned
                .SelectMany(one => GeneticSearch.ProposeTerms(test.Train.States, one.Train.Values(), cancellation))
                .DistinctBy(ConstantFit.Form)
                .Take(MaxProposals)
                .Select(term => ConstantFit.Fit(term, fitted => DriftWith(fitted, known)))
                .Distinct(),
        ];
        if (proposed.Length > 0)
        {
            Search(
                [
                    [.. _rounds.Take(2).SelectMany(round => round).Select(set => set.Union(proposed).ToArray())],
                ],
                cancellation
            );
        }
    }

    /// <summary>The least drift of a sum of one term and the library's simplest, on a small sample.</summary>
    private double DriftWith(Expression term, GradientSpan known)
    {
        var forms = new DriftForms(
            TabulatedFunctions.Of(test.Subsample, [.. _rounds.Take(2).Last(round => round.Length > 0)[0], term])
        );
        forms.Exclude(known);
        return forms.IsDefined(forms.Count - 1)
            ? forms.SquaredDrift(forms.MinimizeDrift([.. Enumerable.Range(0, forms.Count).Where(forms.IsDefined)]).Best)
            : double.PositiveInfinity;
    }

    private void Search(Expression[][][] rounds, CancellationToken cancellation)
    {
        Expression[] terms = [.. rounds.SelectMany(round => round).SelectMany(set => set).Distinct()];
        TabulatedFunctions tabulated = TabulatedFunctions.Of(test.Train, terms);
        var forms = new DriftForms(tabulated);
        forms.Exclude(test.OnTrain);
        int[] sizes = [.. terms.Select(term => term.Size)];

        // The sine of a length in metres, or a quotient near its pole, is so steep that every state lies close to any
        // of its level sets.
        bool[] usable =
        [
            .. terms.Select(
                (term, i) => forms.IsDefined(i) && (term.IsPolynomial || tabulated.SpreadOverGradient(i) > 0.05)
            ),
        ];
        foreach (double tolerance in test.Tolerances)
        {
            bool Admit(Combination v) => forms.IsConserved(v, tolerance, test.MinSine);
            bool AcceptShortest(Combination[] group) =>
                group
                    .SelectMany(v => Write(v, terms, forms, sizes, tolerance))
                    .OrderBy(written => written.Expression.Print(_symbols).Length)
                    .Any(written => TryAccept(written.Expression, written.Terms));
            var search = new SparseSearch(forms, sizes, Admit);
            foreach (Expression[][] round in rounds)
            {
                int[][] sets =
                [
                    .. round
                        .Select(set =>
                            set.Select(term => Array.IndexOf(terms, term)).Where(term => usable[term]).ToArray()
                        )
                        .Where(set => set.Length > 0),
                ];
                while (
                    Found.Count < columns.Count - 1
                    && search.Candidates(sets, cancellation).Take(MaxGroups).Any(AcceptShortest)
                )
                {
                    forms.Exclude(test.OnTrain);
                }
            }
        }
    }

    /// <summary>
    /// The combination as a formula, and also without any terms that gain less than a factor of five. In real data
    /// those fit the instrument's distortion, and hide the law.
    /// </summary>
    private IEnumerable<(Expression Expression, int Terms)> Write(
        Combination full,
        Expression[] terms,
        DriftForms forms,
        int[] sizes,
        double tolerance
    )
    {
        bool Admit(Combination v) =>
            forms.IsConserved(v, Math.Max(tolerance, test.ConstraintTolerance), test.MinSine)
            && forms.SquaredDrift(v) <= 25 * forms.SquaredDrift(full) + 1e-11;
        foreach (
            Combination v in new[]
            {
                full,
                new SparseSearch(forms, sizes, Admit).Shrink(full.Terms) ?? full,
            }.DistinctBy(v => v.Terms.Length)
        )
        {
            int[] order = [.. v.Terms];
            double[] weights = forms.Unscale(v);
            Array.Sort(order, weights);
            bool Holds(double[] rounded) =>
                forms.Rescale(order, rounded) is var w
                && Admit(w)
                && forms.SquaredDrift(w) <= 1.1 * forms.SquaredDrift(v) + 1e-11;
            yield return (
                FormulaWriter.Sum([.. order.Select(term => terms[term])], FormulaWriter.RoundWeights(weights, Holds)),
                order.Length
            );
        }
    }

    private bool TryAccept(Expression expression, int terms)
    {
        Candidate one = test.Tabulate(sample => TabulatedFunctions.Of(sample, [expression]));
        TestOutcome finding = test.Evaluate(one);
        if (!finding.IsConserved || (!finding.Varies && terms > MaxConstraintTerms))
        {
            return false;
        }

        // Digits below the scatter say nothing.
        double[] values = one.All.Values();
        double mean = values.Average();
        double scatter = Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
        double within = Math.Sqrt(one.All.Residuals.Average(change => change * change));
        double? value =
            scatter > 3 * within + 1e-9 * Math.Abs(mean) ? null
            : Math.Abs(mean) <= scatter ? 0
            : FormulaWriter.Round(mean, (int)Math.Min(6, 2 + Math.Log10(Math.Abs(mean) / scatter)));
        Found.Add((new Formula(expression.Print(_symbols), test.DriftOnTestSeries(expression), value), one));
        _expressions.Add(expression);
        test.Accept(one);
        return true;
    }
}
