using Finde.Core.Formulas;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery;

/// <summary>
/// Fits the constants inside a term, such as the 2 in 1/(2 + x*x), which a weight in front of it cannot mend.
/// </summary>
internal static class ConstantFit
{
    private const int MaxConstants = 3;
    private const int MaxEvaluations = 150;

    /// <summary>The term with every constant zero, which terms of one form share.</summary>
    public static Expression Form(Expression term) => With(term, Constants(term).Select(_ => 0.0));

    /// <summary>
    /// The term with the constants of least cost, by Nelder and Mead's method, rounded as far as costs nothing.
    /// </summary>
    public static Expression Fit(Expression term, Func<Expression, double> cost)
    {
        double[] best = [.. Constants(term)];
        if (best.Length is 0 or > MaxConstants)
        {
            return term;
        }

        double least = double.PositiveInfinity;
        IObjectiveFunction objective = ObjectiveFunction.Value(constants =>
        {
            double value = cost(With(term, constants));
            (least, best) = value < least ? (value, constants.ToArray()) : (least, best);
            return double.IsFinite(value) ? value : double.MaxValue;
        });
        try
        {
            NelderMeadSimplex.Minimum(
                objective,
                Vector<double>.Build.DenseOfArray(best),
                convergenceTolerance: 1e-10,
                MaxEvaluations
            );
        }
        catch (MaximumIterationsException)
        {
            // The best so far will do.
        }

        return Enumerable
            .Range(1, 7)
            .Select(digits => With(term, best.Select(value => FormulaWriter.Round(value, digits))))
            .FirstOrDefault(rounded => cost(rounded) <= 1.1 * least + 1e-12, term);
    }

    /// <summary>A numerator of 1 is the term's scale, and is not among them.</summary>
    private static IEnumerable<double> Constants(Expression term) =>
        term switch
        {
            Binary { Operator: '/', Left: Constant { Number: 1 } } inverse => Constants(inverse.Right),
            Binary node => Constants(node.Left).Concat(Constants(node.Right)),
            Constant constant => [constant.Number],
            _ => [],
        };

    private static Expression With(Expression term, IEnumerable<double> constants)
    {
        var next = new Queue<double>(constants);
        Expression Rebuild(Expression part) =>
            part switch
            {
                Binary { Operator: '/', Left: Constant { Number: 1 } } inverse => inverse.Left / Rebuild(inverse.Right),
                Binary node => new Binary(node.Operator, Rebuild(node.Left), Rebuild(node.Right)),
                Constant => new Constant(next.Dequeue()),
                _ => part,
            };
        return Rebuild(term);
    }
}
