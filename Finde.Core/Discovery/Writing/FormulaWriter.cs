using System.Globalization;
using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Search;

/// <summary>Turns fitted weights into something that a person would write.</summary>
internal static class FormulaWriter
{
    private const int MaxDigits = 10;

    /// <summary>The ratios below which two weights are tried as one, the boldest first.</summary>
    private static readonly double[] Gaps = [1.3, 1.12, 1.05, 1.02, 1.005];

    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// Scales the weights so that one is 1, and rounds each as far as <paramref name="holds"/> allows. Of the ways to
    /// do so, the one with the fewest digits.
    /// </summary>
    public static double[] RoundWeights(double[] weights, Func<double[], bool> holds)
    {
        // Like terms have one coefficient more often than not.
        weights = Gaps.Select(gap => Tied(weights, gap)).FirstOrDefault(holds, weights);

        double[] RoundedAbout(double unit)
        {
            // First all together, since the terms' errors are tied to one another, and then each as much further as it
            // can go.
            double[] All(int digits) => [.. weights.Select(weight => Round(weight / unit, digits))];

            int common = Enumerable.Range(1, MaxDigits).FirstOrDefault(digits => holds(All(digits)), MaxDigits);
            double[] scaled = All(common);
            for (int i = 0; i < scaled.Length; i++)
            {
                double[] One(int digits) =>
                    [
                        .. scaled.Select(weight =>
                            Math.Abs(weight) == Math.Abs(scaled[i]) ? Round(weight, digits) : weight
                        ),
                    ];

                scaled = Enumerable.Range(1, Digits(scaled[i]) - 1).Select(One).FirstOrDefault(holds, scaled);
            }

            return scaled;
        }

        static (int, double) Length(double[] rounded) =>
            (rounded.Sum(weight => Math.Abs(weight) == 1 ? 0 : Digits(weight)), rounded.Sum(Math.Abs));

        return weights
            .Where(weight => weight != 0)
            .DistinctBy(weight => Round(Math.Abs(weight), 2))
            .Select(RoundedAbout)
            .MinBy(Length)!;
    }

    /// <summary>
    /// Σ weight·term in the measurements' own columns, the simplest terms first, and the first one positive.
    /// </summary>
    /// <param name="order">For each column of the terms, its place in the measurements.</param>
    public static Expression Write(Expression[] terms, double[] weights, int[] order)
    {
        List<(Expression Term, double Weight)> parts =
        [
            .. terms.Zip(weights, (term, weight) =>
                (Sorted(term.Substitute(column => new Variable(order[column]))), weight)
            ),
        ];
        CompleteSquares(parts);
        parts = [.. parts.OrderBy(part => (TermLibrary.Cost(part.Term), Columns(part.Term)))];

        // An energy reads best with its squares positive.
        double sign = Math.Sign(parts.FirstOrDefault(part => part.Term is Power { Exponent: 2 }, parts[0]).Weight);
        parts = [.. parts.Select(part => (part.Term, sign * part.Weight))];
        int first = parts.FindIndex(part => part.Weight > 0);
        Expression sum = Scaled(parts[first].Term, parts[first].Weight);
        foreach ((Expression term, double weight) in parts.Where((_, index) => index != first))
        {
            sum = weight < 0 ? sum - Scaled(term, -weight) : sum + Scaled(term, weight);
        }

        return sum;
    }

    private static int Digits(double value) =>
        Enumerable.Range(1, MaxDigits).FirstOrDefault(digits => Round(value, digits) == value, MaxDigits);

    /// <summary>
    /// Each weight's size becomes the mean of its cluster. A cluster ends where the next size is larger by more than
    /// the gap.
    /// </summary>
    private static double[] Tied(double[] weights, double gap)
    {
        List<List<double>> clusters = [];
        foreach (double size in weights.Select(Math.Abs).Order())
        {
            if (clusters.Count == 0 || size > gap * clusters[^1][^1])
            {
                clusters.Add([]);
            }

            clusters[^1].Add(size);
        }

        return
        [
            .. weights.Select(weight =>
                Math.Sign(weight) * clusters.First(cluster => cluster.Contains(Math.Abs(weight))).Average()
            ),
        ];
    }

    private static string Columns(Expression term) =>
        string.Concat(term.Variables().Select(column => column.ToString("D4", CultureInfo.InvariantCulture)));

    private static Expression Scaled(Expression term, double weight) =>
        term switch
        {
            _ when weight == 1 => term,
            Binary { Operator: '/', Left: Constant { Number: 1 } } inverse => new Constant(weight) / inverse.Right,
            _ => new Constant(weight) * term,
        };

    /// <summary>
    /// Factors and sums in the order of their columns, and a difference whose sign is free as the later column less the
    /// earlier.
    /// </summary>
    private static Expression Sorted(Expression term)
    {
        static IEnumerable<Expression> Operands(Expression part, char sign) =>
            part is Binary node && node.Operator == sign
                ? Operands(node.Left, sign).Concat(Operands(node.Right, sign))
                : [Sorted(part)];

        static Expression Even(Expression part) =>
            part is Binary { Operator: '-', Left: Variable x, Right: Variable y } && x.Index < y.Index
                ? y - x
                : Sorted(part);

        return term switch
        {
            Binary { Operator: '*' or '+' } node => Operands(node, node.Operator)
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
                Round(Math.Abs(centre), 2 + Math.Max(Digits(weight), Digits(parts[linear].Weight)))
            );
            if (Digits(shift.Number) <= Digits(parts[linear].Weight) + 1)
            {
                parts[parts.IndexOf((square, weight))] = (new Power(centre > 0 ? x - shift : x + shift, 2), weight);
                parts.RemoveAt(linear);
            }
        }
    }
}
