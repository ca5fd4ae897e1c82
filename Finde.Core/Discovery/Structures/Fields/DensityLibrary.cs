using Finde.Core.Data;
using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>
/// The terms that a field's laws are sought in. Of terms that differ by a total derivative it has one: u_x^2, and not
/// u*u_xx.
/// </summary>
internal sealed class DensityLibrary(FieldSample sample)
{
    /// <summary>Over a narrower range, a sine or an exponential is its own Taylor series.</summary>
    private const double MinRangeOfFunction = 0.5;

    /// <summary>A component that swings further is no angle or exponent.</summary>
    private const double MaxRangeOfFunction = 40;

    private readonly FieldVariable[] _variables = FieldVariable.All(sample.Grid);

    private int Count => sample.Grid.Components.Length;

    /// <summary>The number of products grows with the components to the power of the degree.</summary>
    private int MaxDegree =>
        Count switch
        {
            1 => 6,
            2 => 4,
            <= 4 => 3,
            _ => 2,
        };

    private Expression[] Components => OfOrder(0);

    /// <summary>The components themselves come first.</summary>
    public Density[] Terms()
    {
        IEnumerable<Expression> all =
        [
            .. Components,
            .. Moduli(),
            .. Enumerable.Range(2, MaxDegree - 1).SelectMany(degree => Products(Components, degree)),
            .. Currents(),
            .. Gradients(),
            .. Functions(),
            .. Higher(),
        ];
        HashSet<Expression> moduli = [.. Moduli()];
        return
        [
            .. all.Distinct().Select(term => Density.Of(term, _variables) with { IsModulus = moduli.Contains(term) }),
        ];
    }

    /// <summary>Two terms that stay constant only if the field keeps its shape: its fourth power, and its squared gradient.</summary>
    public Expression[] ShapeTerms =>
        [Count == 1 ? new Power(Components[0], 4) : new Power(Squares(Components), 2), Squares(OfOrder(1))];

    private static Expression Squares(IEnumerable<Expression> parts) =>
        Sums.Of(parts.Select(part => ((Expression)new Power(part, 2), 1.0)));

    /// <summary>Every product of so many of the factors, with repeats as powers.</summary>
    private static IEnumerable<Expression> Products(Expression[] factors, int degree)
    {
        for (int first = 0; first < factors.Length; first++)
        {
            for (int exponent = degree; exponent > 0; exponent--)
            {
                Expression power = exponent == 1 ? factors[first] : new Power(factors[first], exponent);
                IEnumerable<Expression> products =
                    exponent == degree
                        ? [power]
                        : Products(factors[(first + 1)..], degree - exponent).Select(rest => power * rest);
                foreach (Expression product in products)
                {
                    yield return product;
                }
            }
        }
    }

    private Expression[] OfOrder(int order, Func<FieldVariable, bool>? where = null) =>
        [
            .. _variables
                .Index()
                .Where(at => at.Item.Order == order && where?.Invoke(at.Item) != false)
                .Select(at => new Variable(at.Index)),
        ];

    /// <summary>Sums that a rotation of the components leaves alone. Each has one weight.</summary>
    private IEnumerable<Expression> Moduli()
    {
        int[][] pairs = [.. Enumerable.Range(0, Count).Chunk(2).Where(pair => pair.Length == 2)];
        int[][] groups = Count == 1 ? [] : [.. pairs, [.. Enumerable.Range(0, Count)]];
        foreach (int[] group in groups)
        {
            Expression modulus = Squares(OfOrder(0, variable => group.Contains(variable.Component)));
            yield return modulus;
            yield return new Power(modulus, 2);
            yield return new Power(modulus, 3);
            yield return Squares(OfOrder(1, variable => group.Contains(variable.Component)));
        }
    }

    /// <summary>Terms of momenta, such as a*b_x - b*a_x.</summary>
    private IEnumerable<Expression> Currents() =>
        from axis in Enumerable.Range(0, sample.Grid.Axes.Length)
        let slopes = OfOrder(1, variable => variable.Axis == axis)
        from second in Enumerable.Range(0, Count)
        from first in Enumerable.Range(0, second)
        let a = Components[first]
        let b = Components[second]
        from term in new[]
        {
            a * slopes[second] - b * slopes[first],
            new Power(a, 2) * slopes[second],
            new Power(b, 2) * slopes[first],
        }.Take(Count == 2 ? 3 : 1)
        select term;

    private IEnumerable<Expression> Gradients()
    {
        Expression[] squares = [.. Products(OfOrder(1), 2)];
        int degree = sample.Grid.Axes.Length == 1 ? Math.Max(0, 3 - Count) : 0;
        IEnumerable<Expression> weights = Enumerable.Range(1, degree).SelectMany(power => Products(Components, power));

        // A rotation of the plane leaves u_x^2 + u_y^2 alone, so it has one weight.
        IEnumerable<Expression> lengths = Enumerable
            .Range(0, Count)
            .Select(c => Squares(OfOrder(1, variable => variable.Component == c)));
        return lengths.Concat(squares).Concat(weights.SelectMany(weight => squares.Select(square => weight * square)));
    }

    private IEnumerable<Expression> Functions()
    {
        foreach ((Expression u, (double min, double max)) in Components.Zip(sample.Ranges))
        {
            if (
                max - min is >= MinRangeOfFunction and <= MaxRangeOfFunction
                && Math.Max(-min, max) <= MaxRangeOfFunction
            )
            {
                yield return ElementaryFunction.Cos.Of(u);
                yield return ElementaryFunction.Sin.Of(u);
                yield return ElementaryFunction.Exp.Of(u);
                yield return ElementaryFunction.Exp.Of(-u);
            }

            // A depth or a density, whose momentum squared over it is a kinetic energy.
            if (min > 0)
            {
                yield return ElementaryFunction.Log.Of(u);
                yield return u * ElementaryFunction.Log.Of(u);
                foreach (Expression other in Components.Where(other => other != u))
                {
                    yield return new Power(other, 2) / u;
                }
            }
        }
    }

    /// <summary>The terms of beams, of fifth-order dispersion and of anharmonic chains.</summary>
    private IEnumerable<Expression> Higher() =>
        sample.IsNoisy || sample.Grid.Axes.Length > 1 || Count > 2
            ? []
            : OfOrder(1)
                .SelectMany(slope => new Expression[] { new Power(slope, 3), new Power(slope, 4) })
                .Concat(OfOrder(2).Select(curvature => new Power(curvature, 2)));
}
