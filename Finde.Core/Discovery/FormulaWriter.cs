using System.Globalization;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery;

/// <summary>Turns fitted weights into something that a person would write.</summary>
internal static class FormulaWriter
{
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// Scales the weights so that one is 1, and rounds each as far as <paramref name="holds"/> allows. Of the ways to
    /// do so, the one with the fewest digits.
    /// </summary>
    public static double[] RoundWeights(double[] weights, Func<double[], bool> holds)
    {
        (double[] Weights, int Digits) RoundedAbout(double unit)
        {
            double[] scaled = [.. weights.Select(weight => weight / unit)];

            // First all together, since the terms' errors are tied to one another, and then each as much further as it
            // can go.
            int common = Enumerable
                .Range(1, 9)
                .FirstOrDefault(digits => holds([.. scaled.Select(weight => Round(weight, digits))]), 10);
            int total = 0;
            scaled = [.. scaled.Select(weight => Round(weight, common))];
            for (int i = 0; i < scaled.Length; i++)
            {
                int digits = Enumerable
                    .Range(1, common)
                    .FirstOrDefault(
                        fewer => holds([.. scaled[..i], Round(scaled[i], fewer), .. scaled[(i + 1)..]]),
                        common
                    );
                scaled[i] = Round(scaled[i], digits);
                total += Math.Abs(scaled[i]) == 1 ? 0 : digits;
            }

            return (scaled, total);
        }

        double[] best = weights.Select(RoundedAbout).MinBy(rounded => rounded.Digits).Weights;
        return best[0] < 0 ? [.. best.Select(weight => -weight)] : best;
    }

    /// <summary>Σ weight·term. Where a square comes with its linear term, the two become (x − centre)².</summary>
    public static Expression Sum(Expression[] terms, double[] weights)
    {
        List<(Expression Term, double Weight)> parts = [.. terms.Zip(weights)];
        foreach (
            (Expression square, double weight) in parts
                .Where(part => part.Term is Expression.Power { Exponent: 2, Base: Expression.Variable })
                .ToArray()
        )
        {
            Expression x = ((Expression.Power)square).Base;
            if (
                parts.FindIndex(part => part.Term == x) is >= 0 and var linear
                && -parts[linear].Weight / (2 * weight) is var centre
            )
            {
                var shift = new Expression.Constant(
                    Round(Math.Abs(centre), 1 + Math.Max(Digits(weight), Digits(parts[linear].Weight)))
                );
                parts[parts.IndexOf((square, weight))] = (
                    new Expression.Power(centre > 0 ? x - shift : x + shift, 2),
                    weight
                );
                parts.RemoveAt(linear);
            }
        }

        static Expression Scaled(Expression term, double weight) =>
            weight == 1 ? term
            : term is Expression.Binary { Operator: '/', Left: Expression.Constant { Number: 1 } } inverse
                ? new Expression.Constant(weight) / inverse.Right
            : new Expression.Constant(weight) * term;
        double sign = Math.Sign(parts[0].Weight);
        return parts
            .Skip(1)
            .Aggregate(Scaled(parts[0].Term, sign * parts[0].Weight), (sum, part) =>
                sign * part.Weight < 0
                    ? sum - Scaled(part.Term, -sign * part.Weight)
                    : sum + Scaled(part.Term, sign * part.Weight)
            );
    }

    private static int Digits(double value) =>
        Enumerable.Range(1, 9).FirstOrDefault(digits => Round(value, digits) == value, 10);
}
