using System.Collections.Concurrent;
using Finde.Core.Numerics;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Formulas;

/// <summary>
/// A formula on many states at once, with its first and its unmixed second derivatives by each element that it uses.
/// </summary>
internal sealed record Jet(double[] Values, SortedDictionary<int, (double[] Slope, double[] Curvature)> Partials)
{
    /// <param name="columns">[N][rows].</param>
    /// <param name="cache">Keeps the calls and powers, which many formulas share.</param>
    /// <param name="differentiated">How many elements, from the first, have derivatives. The others are held fixed.</param>
    public static Jet Of(
        Expression formula,
        double[][] columns,
        ConcurrentDictionary<Expression, Jet>? cache = null,
        int differentiated = int.MaxValue
    )
    {
        int rows = columns[0].Length;

        Jet Part(Expression part) =>
            part is Call or Power && cache is not null ? cache.GetOrAdd(part, Compute) : Compute(part);

        Jet Compute(Expression part) =>
            part switch
            {
                Variable held when held.Index >= differentiated => new(columns[held.Index], []),
                Variable variable => new(
                    columns[variable.Index],
                    new() { [variable.Index] = (Filled(rows, 1), new double[rows]) }
                ),
                Binary { Operator: '+' or '-' } sum => Part(sum.Left)
                    .Plus(sum.Operator == '+' ? 1 : -1, Part(sum.Right)),
                Binary { Operator: '*' } product => Part(product.Left).Times(Part(product.Right)),
                Binary quotient => Part(quotient.Left).Times(Part(new Power(quotient.Right, -1))),
                Power power => Part(power.Base).Map(x => Raise(x, power.Exponent)),
                Call call => Part(call.Argument).Map(x => WithCurvature(call.Function, x)),
                Angle angle => AngleOf(Part(angle.Y), Part(angle.X), Part(angle.ByY), Part(angle.ByX)),
                _ => new(Filled(rows, part.Value([])), []),
            };

        return Compute(formula);
    }

    /// <summary>
    /// Its values less the bias, ½σ²∇², that noise of these deviations in the state gives them on average.
    /// </summary>
    public double[] Debiased(double[] noise)
    {
        double[] values = [.. Values];
        foreach ((int column, (_, double[] curvature)) in Partials.Where(partial => noise[partial.Key] > 0))
        {
            Spans.AddScaled(curvature, -0.5 * noise[column] * noise[column], values);
        }

        return values;
    }

    /// <summary>By the chain rule, from the jets of its two slopes.</summary>
    private static Jet AngleOf(Jet y, Jet x, Jet byY, Jet byX)
    {
        var angle = new Jet([.. y.Values.Zip(x.Values, Math.Atan2)], []);
        foreach ((Jet inner, Jet outer) in new[] { (y, byY), (x, byX) })
        {
            foreach ((int column, (double[] slope, double[] curvature)) in inner.Partials)
            {
                angle.Partials.TryAdd(column, (new double[slope.Length], new double[slope.Length]));
                (double[] Slope, double[] Curvature) sum = angle.Partials[column];
                AddProduct(outer.Values, slope, sum.Slope);
                AddProduct(outer.Values, curvature, sum.Curvature);
                AddProduct(outer.Partials[column].Slope, slope, sum.Curvature);
            }
        }

        return angle;
    }

    private static void AddProduct(double[]? x, double[]? y, double[] sum)
    {
        if (x is not null && y is not null)
        {
            Spans.AddProduct(x, y, sum);
        }
    }

    private static double[] Filled(int rows, double value)
    {
        var values = new double[rows];
        Array.Fill(values, value);
        return values;
    }

    private static (double, double, double) Raise(double x, double exponent)
    {
        double lower = exponent switch
        {
            1 => 1 / x,
            2 => 1,
            3 => x,
            4 => x * x,
            -1 => 1 / (x * x * x),
            _ => Math.Pow(x, exponent - 2),
        };
        return exponent == 1 ? (x, 1, 0) : (lower * x * x, exponent * lower * x, exponent * (exponent - 1) * lower);
    }

    /// <summary>The curvature only corrects for noise, so a difference of slopes is exact enough.</summary>
    private static (double, double, double) WithCurvature(ElementaryFunction function, double x)
    {
        double step = 1e-6 * (Math.Abs(x) + 1e-6);
        (double value, double slope) = function.Evaluate(x);
        return (value, slope, (function.Evaluate(x + step).Slope - slope) / step);
    }

    private Jet Plus(double sign, Jet other)
    {
        double[] Sum(double[]? x, double[] y)
        {
            double[] sum = x is null ? new double[y.Length] : [.. x];
            Spans.AddScaled(y, sign, sum);
            return sum;
        }

        var sum = new Jet(Sum(Values, other.Values), new(Partials));
        foreach ((int column, var added) in other.Partials)
        {
            var own = Partials.GetValueOrDefault(column);
            sum.Partials[column] = (Sum(own.Slope, added.Slope), Sum(own.Curvature, added.Curvature));
        }

        return sum;
    }

    private Jet Times(Jet other)
    {
        var product = new Jet(new double[Values.Length], []);
        AddProduct(Values, other.Values, product.Values);
        foreach (int column in Partials.Keys.Union(other.Partials.Keys))
        {
            var x = Partials.GetValueOrDefault(column);
            var y = other.Partials.GetValueOrDefault(column);
            var slope = new double[Values.Length];
            var curvature = new double[Values.Length];
            AddProduct(x.Slope, other.Values, slope);
            AddProduct(y.Slope, Values, slope);
            AddProduct(x.Curvature, other.Values, curvature);
            AddProduct(y.Curvature, Values, curvature);
            AddProduct(x.Slope, y.Slope, curvature);
            AddProduct(y.Slope, x.Slope, curvature);
            product.Partials[column] = (slope, curvature);
        }

        return product;
    }

    private Jet Map(Func<double, (double Value, double Slope, double Curvature)> function)
    {
        var outer = Array.ConvertAll(Values, value => function(value));
        var result = new Jet(Array.ConvertAll(outer, point => point.Value), []);
        foreach ((int column, var inner) in Partials)
        {
            var slope = new double[Values.Length];
            var curvature = new double[Values.Length];
            for (int row = 0; row < slope.Length; row++)
            {
                slope[row] = outer[row].Slope * inner.Slope[row];
                curvature[row] =
                    outer[row].Curvature * inner.Slope[row] * inner.Slope[row]
                    + outer[row].Slope * inner.Curvature[row];
            }

            result.Partials[column] = (slope, curvature);
        }

        return result;
    }
}
