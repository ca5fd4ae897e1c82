using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Families;

/// <summary>A product of powers of the parameters, such as k/m, which multiplies a term.</summary>
/// <param name="Columns">Of the parameters.</param>
/// <param name="Exponents">One for each of them.</param>
internal sealed record Monomial(int[] Columns, double[] Exponents)
{
    /// <summary>A divisor is a little harder to read than a factor, and a root is rarer than a square.</summary>
    private const double DivisorCost = 0.2;
    private const double RootCost = 2.5;

    public double Cost => Exponents.Sum(CostOf);

    public bool IsOne => Array.TrueForAll(Exponents, exponent => exponent == 0);

    public static Monomial One(int[] columns) => new(columns, new double[columns.Length]);

    public static double CostOf(double exponent) =>
        Math.Abs(exponent) + (exponent < 0 ? DivisorCost : 0) + (double.IsInteger(exponent) ? 0 : RootCost);

    /// <summary>Times one more power of the parameter at this index.</summary>
    public Monomial Times(int index, double exponent) =>
        this with
        {
            Exponents = [.. Exponents.Select((own, at) => at == index ? own + exponent : own)],
        };

    public Monomial Times(Monomial other) =>
        this with
        {
            Exponents = [.. Exponents.Zip(other.Exponents, (own, further) => own + further)],
        };

    public double Value(ReadOnlySpan<double> row)
    {
        double value = 1;
        for (int i = 0; i < Columns.Length; i++)
        {
            value *= Exponents[i] == 0 ? 1 : Math.Pow(row[Columns[i]], Exponents[i]);
        }

        return value;
    }

    /// <summary>It stands first in the product, so that <see cref="Preparation.Observations.Bare"/> can take it off.</summary>
    public Expression Times(Expression term)
    {
        IEnumerable<Expression> factors =
            from power in Columns.Zip(Exponents)
            where power.Second != 0
            let parameter = new Variable(power.First)
            select power.Second == 1 ? (Expression)parameter : new Power(parameter, power.Second);
        return IsOne ? term : factors.Aggregate((product, factor) => product * factor) * term;
    }
}
