using Finde.Core.Data;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using Finde.Core.Text;
using MathNet.Numerics.Statistics;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>Puts the integrals of a user's densities before the <see cref="FieldPolicy"/>.</summary>
internal static class FieldCheck
{
    /// <summary>Whether the formulas are densities, and not formulas in the single points' columns.</summary>
    public static bool Applies(IEnumerable<string> checks, Measurements data) =>
        data.Grid is { } grid
        && checks.Any(text =>
            Integral.Read(text) is not null
            || FormulaParser.ParseOpen(text, []).Further.Intersect(FieldVariable.Names(grid)).Any()
        );

    /// <summary>The part of a density that has no constant to fit, and then what each constant multiplies.</summary>
    /// <exception cref="InputException">It is no such sum.</exception>
    public static Expression[] Terms(string text, FieldGrid grid)
    {
        string[] names = FieldVariable.Names(grid);
        (Expression density, string[] constants) = FormulaParser.ParseOpen(Integral.Read(text)?.Density ?? text, names);
        int[] ConstantsIn(Expression part) => [.. part.Variables().Where(index => index >= names.Length)];
        bool IsFactor(Expression part, int constant) =>
            Sums.Operands(part is Binary { Operator: '/' } quotient ? quotient.Left : part, '*')
                .Contains(new Variable(constant));
        bool IsValid(Expression part) =>
            part.Variables().Any(index => index < names.Length)
            && ConstantsIn(part) is var own
            && (own is [] || (own is [var only] && IsFactor(part, only)));

        ILookup<int, (int Sign, Expression Term)> parts = Sums.Parts(density)
            .ToLookup(part => ConstantsIn(part.Term).FirstOrDefault(-1));
        if (
            !parts.Contains(-1)
            || constants.Length >= SubsetSearch.MaxTerms
            || !parts.SelectMany(group => group).All(part => IsValid(part.Term))
        )
        {
            throw new InputException(
                $"{text.Quoted()} is no density. Write a sum of terms in {names.Abbreviated()}, one of them with no constant to fit, and the others with one factor to fit at most, as in u^3 + a*u_x^2."
            );
        }

        Expression WithoutConstant(Expression part) =>
            part is Binary { Operator: '/' } quotient
                ? WithoutConstant(quotient.Left) / quotient.Right
                : Sums.Operands(part, '*')
                    .Where(factor => ConstantsIn(factor) is [])
                    .DefaultIfEmpty(new Constant(1))
                    .Aggregate((x, y) => x * y);

        return
        [
            .. parts
                .OrderBy(group => group.Key)
                .Select(group => Sums.Of(group.Select(part => (WithoutConstant(part.Term), (double)part.Sign)))),
        ];
    }

    public static Verdict Run(string[] checks, Inquiry inquiry)
    {
        var sample = new FieldSample(inquiry, keepsTestSeries: false);
        Expression[][] given = [.. checks.Select(text => Terms(text, sample.Grid))];
        var table = new IntegralTable(
            sample,
            Field.WithAdded(sample, given.SelectMany(terms => terms)),
            inquiry.Parallel
        );
        var test = new IntegralTest(table);

        (Check Check, Trace? Trace) One(string text, Expression[] formulas)
        {
            int[] terms =
            [
                .. formulas.Select(formula => Array.FindIndex(table.Terms, term => term.Formula == formula)).Distinct(),
            ];
            if (Steadiest(terms, table, test) is not { } tested)
            {
                return (
                    new(
                        text,
                        Passed: false,
                        null,
                        "undefined",
                        "It is undefined on some rows, or is a total derivative."
                    ),
                    null
                );
            }

            var written = new WrittenIntegral(tested, table);
            Expression density = terms.Length > 1 ? written.Density : formulas[0];
            string shown = new Integral(density.Print(FieldVariable.Names(sample.Grid))).Print(sample.Grid.Axes.Length);
            (string latex, string sympy) = Typeset.OfIntegral(density, sample.Grid);
            double drift = Courses.Deviations(test.Course(tested.Sum), block: 1).RootMeanSquare() / tested.Scale;
            string reason = tested.Objection?.Reason ?? "It is constant to within the noise and a simulator's error.";
            return (
                new(shown, tested.Objection is null, drift, tested.Objection?.Rule, reason)
                {
                    Latex = latex,
                    Sympy = sympy,
                },
                written.ToTrace(shown)
            );
        }

        (Check Check, Trace? Trace)[] results = [.. checks.Zip(given, One)];
        string scope = test.KeepsShape ? "The field keeps its shape, so nearly every integral of it is steady." : "";
        return new(null, scope, [], sample.IsNoisy ? sample.NoiseShare : 0, [])
        {
            Checks = [.. results.Select(result => result.Check)],
            Traces = [.. results.Select(result => result.Trace).OfType<Trace>()],
        };
    }

    /// <summary>In the scheme that keeps it best. Null if it cannot be measured.</summary>
    private static TestedIntegral? Steadiest(int[] terms, IntegralTable table, IntegralTest test)
    {
        TestedIntegral? In(int scheme)
        {
            var sum = new IntegralSum(terms, [.. terms.Select(_ => 1.0)], scheme);
            sum =
                terms.Length == 1
                    ? sum
                    : new SubsetSearch(table.Drifts[scheme], test.ControlOf(test.IsLinear(sum)), [], scheme)
                        .Fit(terms)
                        .Sum;
            double scale = test.Scale(sum, []);
            return scale > 0 && Spans.AllFinite(sum.Weights)
                ? new(sum, test.Assess(sum, scale) with { IsGiven = true }, scale)
                : null;
        }

        return table
            .Schemes.Select((_, scheme) => In(scheme))
            .OfType<TestedIntegral>()
            .MinBy(tested => tested.Case.Bound);
    }
}
