using System.Globalization;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Writing;

/// <summary>Turns fitted weights into something that a person would write.</summary>
internal static class FormulaWriter
{
    /// <summary>
    /// Σ weight·term in the measurements' own columns, the simplest terms first, and the first one positive.
    /// </summary>
    /// <param name="keepsSign">False for a law, which may as well be negated.</param>
    public static Expression Write(Expression[] terms, double[] weights, Observations data, bool keepsSign = false)
    {
        var factors = new FactorOrder(
            [.. data.Parameters.Select(column => data.Order[column])],
            [.. data.Inputs.Select(column => data.Order[column])]
        );
        List<(Expression Term, double Weight)> parts =
        [
            .. terms.Zip(weights, (term, weight) =>
                (Sorted(term.Substitute(column => new Variable(data.Order[column]))), weight)
            ),
        ];
        parts = Simplifier.Collect(parts);
        CompleteSquares(parts);
        parts =
        [
            .. parts.OrderBy(part =>
                (TermCost.Of(factors.Bare(part.Term)), Columns(factors.Bare(part.Term)), Columns(part.Term))
            ),
        ];

        // An energy reads best with its squares positive.
        (_, double leading) = parts.FirstOrDefault(part => factors.Bare(part.Term) is Power { Exponent: 2 }, parts[0]);
        double sign = keepsSign ? 1 : Math.Sign(leading);
        parts = [.. parts.Select(part => (part.Term, sign * part.Weight))];
        int first = Math.Max(0, parts.FindIndex(part => part.Weight > 0));
        return factors.Apply(Simplifier.Factor([parts[first], .. parts.Where((_, index) => index != first)]));
    }

    private static string Columns(Expression term) =>
        string.Concat(term.Variables().Select(column => column.ToString("D4", CultureInfo.InvariantCulture)));

    /// <summary>
    /// Factors and sums in the order of their columns, and a difference whose sign is free as the later column less the
    /// earlier.
    /// </summary>
    private static Expression Sorted(Expression term)
    {
        static Expression Even(Expression part) =>
            part is Binary { Operator: '-', Left: Variable x, Right: Variable y } && x.Index < y.Index
                ? y - x
                : Sorted(part);

        return term switch
        {
            Binary { Operator: '*' or '+' } node => Sums.Operands(node, node.Operator)
                .Select(Sorted)
                .OrderBy(part => (!part.IsPolynomial, Columns(part)))
                .Aggregate((x, y) => new Binary(node.Operator, x, y)),
            Binary node => new Binary(node.Operator, Sorted(node.Left), Sorted(node.Right)),
            Power power => new Power(power.Exponent % 2 == 0 ? Even(power.Base) : Sorted(power.Base), power.Exponent),
            Call call => call.Function.Of(
                call.Function == ElementaryFunction.Cos ? Even(call.Argument) : Sorted(call.Argument)
            ),
            _ => term,
        };
    }

    /// <summary>Where a square comes with its linear term, the two become (x − centre)².</summary>
    private static void CompleteSquares(List<(Expression Term, double Weight)> parts)
    {
        foreach ((Expression square, double weight) in parts.ToArray())
        {
            if (
                square is not Power { Exponent: 2, Base: Variable x }
                || parts.FindIndex(part => part.Term == x) is not (>= 0 and var linear)
            )
            {
                continue;
            }

            double centre = -parts[linear].Weight / (2 * weight);
            var shift = new Constant(
                Rounding.ToDigits(
                    Math.Abs(centre),
                    2 + Math.Max(Rounding.Digits(weight), Rounding.Digits(parts[linear].Weight))
                )
            );
            if (Rounding.Digits(shift.Number) <= Rounding.Digits(parts[linear].Weight) + 1)
            {
                parts[parts.IndexOf((square, weight))] = (new Power(centre > 0 ? x - shift : x + shift, 2), weight);
                parts.RemoveAt(linear);
            }
        }
    }
}
