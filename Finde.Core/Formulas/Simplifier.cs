using System.Globalization;
using static Finde.Core.Formulas.Expression;
using Part = (Finde.Core.Formulas.Expression Term, double Weight);

namespace Finde.Core.Formulas;

/// <summary>Rewrites a sum as people write it. Its value stays the same, to twelve digits.</summary>
internal static class Simplifier
{
    /// <summary>A longer expansion is never the shorter form.</summary>
    private const int MaxMonomials = 400;

    private static readonly Expression One = new Constant(1);

    /// <summary>
    /// Adds up the terms that are alike. Polynomial terms are multiplied out first, if that leaves less to write, as
    /// x² + y² + (y − x)² − 2y² does.
    /// </summary>
    public static List<Part> Collect(IEnumerable<Part> parts)
    {
        List<Part> merged = Merge(parts);
        ILookup<bool, Part> polynomial = merged.ToLookup(part => part.Term.IsPolynomial);
        List<Part>?[] expansions = [.. polynomial[true].Select(part => Expand(part.Term, part.Weight))];
        if (expansions.Contains(null))
        {
            return merged;
        }

        List<Part> expanded = Merge(expansions.SelectMany(monomials => monomials!));
        bool keepsValue = expanded.TrueForAll(part => part.Term != One);
        return keepsValue && Length(expanded) < Length(polynomial[true]) ? [.. expanded, .. polynomial[false]] : merged;
    }

    /// <summary>Takes out each weight or factor that several terms share, where that leaves less to write.</summary>
    public static Expression Factor(List<Part> parts)
    {
        IEnumerable<List<Part>> byWeight = parts
            .Select(part => Math.Abs(part.Weight))
            .Distinct()
            .Where(size => size != 1)
            .Select(size => TakeOut(parts, part => Math.Abs(part.Weight) == size, One, size));
        IEnumerable<List<Part>> byFactor = parts
            .SelectMany(part => Sums.Operands(part.Term, '*').Distinct())
            .CountBy(factor => factor)
            .Where(factor => factor.Value > 1)
            .Select(factor => TakeOut(parts, part => Shares(part.Term, factor.Key), factor.Key, 1));
        List<Part>? shortest = byWeight.Concat(byFactor).MinBy(Length);
        return shortest is not null && Length(shortest) < Length(parts) ? Factor(shortest) : Sums.Of(parts);
    }

    /// <summary>Its numbers, names and operators. Brackets are free, so that two like terms are worth a pair.</summary>
    private static int Length(IEnumerable<Part> parts) => parts.Any() ? Sums.Of(parts).Size : 0;

    /// <summary>A term that is the factor alone stays apart: x + x·y reads better than x·(1 + y).</summary>
    private static bool Shares(Expression term, Expression factor) =>
        term != factor && Sums.Operands(term, '*').Contains(factor);

    /// <summary>The chosen terms become one, in the place of the first.</summary>
    private static List<Part> TakeOut(List<Part> parts, Predicate<Part> isChosen, Expression factor, double size)
    {
        List<Part> chosen = parts.FindAll(isChosen);
        if (chosen.Count < 2)
        {
            return parts;
        }

        Expression Rest(Expression term)
        {
            List<Expression> factors = [.. Sums.Operands(term, '*')];
            factors.Remove(factor);
            return factors.DefaultIfEmpty(One).Aggregate((x, y) => x * y);
        }

        double common = Math.Sign(chosen[0].Weight) * size;
        Expression inside = Factor([.. chosen.Select(part => (Rest(part.Term), part.Weight / common))]);
        Expression joined =
            factor == One ? inside
            : factor.IsPolynomial ? factor * inside
            : inside * factor;
        List<Part> result = parts.FindAll(part => !isChosen(part));
        result.Insert(parts.FindIndex(isChosen), (joined, common));
        return result;
    }

    private static List<Part> Merge(IEnumerable<Part> parts)
    {
        static double Total(IEnumerable<Part> alike)
        {
            double sum = alike.Sum(part => part.Weight);
            bool cancels = Math.Abs(sum) < 1e-12 * alike.Max(part => Math.Abs(part.Weight));
            return cancels
                ? 0
                : double.Parse(sum.ToString("E11", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        }

        IEnumerable<Part> merged = parts.GroupBy(part => part.Term).Select(alike => (alike.Key, Total(alike)));
        return [.. merged.Where(part => part.Weight != 0)];
    }

    /// <summary>A polynomial's monomials, or null if they are too many.</summary>
    private static List<Part>? Expand(Expression polynomial, double weight)
    {
        List<Part>? Product(Expression left, Expression right) =>
            Expand(left, weight) is { } xs && Expand(right, 1) is { } ys && xs.Count * ys.Count <= MaxMonomials
                ? Merge(from x in xs from y in ys select (Multiply(x.Term, y.Term), x.Weight * y.Weight))
                : null;

        return polynomial switch
        {
            Constant constant => [(One, weight * constant.Number)],
            Binary { Operator: '*' } product => Product(product.Left, product.Right),
            Binary { Operator: '/' } quotient => Expand(quotient.Left, weight / quotient.Right.Value([])),
            Binary sum => Expand(sum.Left, weight) is { } left
            && Expand(sum.Right, sum.Operator == '+' ? weight : -weight) is { } right
                ? [.. left, .. right]
                : null,
            Power { Base: not Variable, Exponent: > 8 } => null,
            Power { Exponent: 1 } power => Expand(power.Base, weight),
            Power { Base: not Variable } power => Product(power.Base, power with { Exponent = power.Exponent - 1 }),
            _ => [(polynomial, weight)],
        };
    }

    /// <summary>Of two monomials, with the variables in order.</summary>
    private static Expression Multiply(Expression x, Expression y)
    {
        IEnumerable<Expression> powers =
            from factor in Sums.Operands(x * y, '*')
            where factor != One
            group (factor as Power)?.Exponent ?? 1 by factor.Variables().First() into exponents
            orderby exponents.Key
            let variable = new Variable(exponents.Key)
            select exponents.Sum() == 1 ? (Expression)variable : new Power(variable, exponents.Sum());
        return powers.DefaultIfEmpty(One).Aggregate((product, power) => product * power);
    }
}
