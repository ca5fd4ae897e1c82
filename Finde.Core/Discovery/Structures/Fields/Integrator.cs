using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>The mean of each density over the grid, in one scheme.</summary>
internal sealed class Integrator(FieldSample sample, Density[] terms, Scheme scheme)
{
    /// <summary>The points that are worked on at once, so that the parts of the terms stay in the cache.</summary>
    private const int Batch = 2048;

    private readonly FieldVariable[] _variables = FieldVariable.All(sample.Grid);
    private readonly double[] _weights = scheme.Weights(sample.Grid);
    private readonly double[][] _weightsBetween =
    [
        .. sample.Grid.Axes.Select((_, axis) => scheme.Weights(sample.Grid, axis)),
    ];

    /// <summary>The sum of a term's parts, each of which may live on its own points.</summary>
    private readonly (int Sign, Expression Term)[][] _parts =
    [
        .. terms.Select(term => Sums.Parts(term.Formula).ToArray()),
    ];

    /// <param name="state">[component][point].</param>
    public double[] Means(double[][] state)
    {
        Dictionary<(int, Stencil), double[]> derivatives = [];
        double[] Values(int index, Stencil stencil)
        {
            FieldVariable variable = _variables[index];
            return variable.Order == 0 ? state[variable.Component]
                : derivatives.TryGetValue((index, stencil), out double[]? known) ? known
                : derivatives[(index, stencil)] = Scheme.Derivative(
                    state[variable.Component],
                    sample.Grid,
                    variable.Axis,
                    variable.Order,
                    stencil
                );
        }

        var means = new double[terms.Length];
        for (int first = 0; first < _weights.Length; first += Batch)
        {
            Range points = first..Math.Min(first + Batch, _weights.Length);
            for (int term = 0; term < terms.Length; term++)
            {
                // A single difference between neighbours is lopsided, so a momentum takes the central one.
                Stencil stencil =
                    scheme.Stencil == Stencil.Compact && terms[term].Order < 2 ? Stencil.Central : scheme.Stencil;
                foreach ((int sign, Expression part) in _parts[term])
                {
                    double[] values = Evaluate(part, index => Values(index, stencil)[points], _weights[points].Length);
                    means[term] += sign * Spans.Dot(values, WeightsOf(part, stencil).AsSpan(points));
                }
            }
        }

        return means;
    }

    private double[] WeightsOf(Expression part, Stencil stencil) =>
        stencil == Stencil.Compact
        && part is Power { Base: Variable slope }
        && _variables[slope.Index] is { Order: 1 } variable
            ? _weightsBetween[variable.Axis]
            : _weights;

    /// <param name="variable">Gives a fresh copy of a variable's values.</param>
    private double[] Evaluate(Expression formula, Func<int, double[]> variable, int count)
    {
        double[] Of(Expression part) => Evaluate(part, variable, count);

        // A control may dip below zero where the field never does, and must not spoil a logarithm or a quotient.
        double[] Positive(Expression part) =>
            part is Variable at
            && _variables[at.Index] is { Order: 0 } own
            && sample.Ranges[own.Component].Min is > 0 and double least
                ? Array.ConvertAll(Of(part), value => Math.Max(value, least / 2))
                : Of(part);

        return formula switch
        {
            Variable at => variable(at.Index),
            Constant constant => [.. Enumerable.Repeat(constant.Number, count)],
            Binary node => Combine(
                node.Operator,
                Of(node.Left),
                node.Operator == '/' ? Positive(node.Right) : Of(node.Right)
            ),
            Power { Exponent: >= 2 and <= 6 } power when double.IsInteger(power.Exponent) => Raise(
                Of(power.Base),
                (int)power.Exponent
            ),
            Power power => Array.ConvertAll(Positive(power.Base), value => Math.Pow(value, power.Exponent)),
            Call call when call.Function.Of(new Variable(0)) is var function => Array.ConvertAll(
                call.Function == ElementaryFunction.Log || call.Function == ElementaryFunction.Sqrt
                    ? Positive(call.Argument)
                    : Of(call.Argument),
                value => function.Value([value])
            ),
            Angle angle => [.. Of(angle.Y).Zip(Of(angle.X), Math.Atan2)],
            _ => throw new NotSupportedException(formula.GetType().Name),
        };
    }

    private static double[] Combine(char sign, double[] x, double[] y)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = sign switch
            {
                '*' => x[i] * y[i],
                '+' => x[i] + y[i],
                '-' => x[i] - y[i],
                _ => x[i] / y[i],
            };
        }

        return x;
    }

    private static double[] Raise(double[] x, int exponent)
    {
        for (int i = 0; i < x.Length; i++)
        {
            double power = x[i];
            for (int times = 1; times < exponent; times++)
            {
                power *= x[i];
            }

            x[i] = power;
        }

        return x;
    }
}
