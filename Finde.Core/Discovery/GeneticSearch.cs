using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery;

/// <summary>
/// The paper's symbolic regression (appendix D.2): genetic programming over + − × ÷, scored by Pearson's correlation
/// with a learned quantity. Evolution finds forms far sooner than constants, so it hands on the terms of its best
/// formulas, and sparse regression fits their weights.
/// </summary>
internal sealed class GeneticSearch
{
    private const int Runs = 10;
    private const int Population = 500;
    private const int Generations = 15;
    private const int Tournament = 5;
    private const int MaxSize = 21;
    private const int Points = 200;

    /// <summary>What a node must earn, in the logarithm of the unexplained variance.</summary>
    private const double Parsimony = 0.08;

    private readonly double[][] _states;
    private readonly double[] _target;
    private readonly Dictionary<Expression, double> _costs = [];
    private SeededRandom _random;

    private GeneticSearch(double[] states, double[] target, int seed)
    {
        int[] rows = [.. Enumerable.Range(0, Points).Select(i => (int)((long)i * target.Length / Points))];
        _states = [.. rows.Select(row => states.Row(row, states.Length / target.Length).ToArray())];
        _target = [.. rows.Select(row => target[row])];
        _random = new SeededRandom(seed, SeededRandom.Purpose.GeneticSearch);
    }

    /// <param name="states">[rows, N], with the learned quantity's value at each in <paramref name="target"/>.</param>
    /// <remarks>
    /// One population soon settles on a polynomial, which the library has already. So several evolve apart, and each
    /// gives its best few other terms.
    /// </remarks>
    public static IEnumerable<Expression> ProposeTerms(
        double[] states,
        double[] target,
        CancellationToken cancellation
    ) =>
        Enumerable
            .Range(0, Runs)
            .SelectMany(run =>
                new GeneticSearch(states, target, run)
                    .Evolve(cancellation)
                    .SelectMany(Terms)
                    .Where(term => !term.IsPolynomial)
                    .DistinctBy(ConstantFit.Form)
                    .Take(4)
            );

    /// <summary>The parts of a sum, with a shared divisor given to each and constant factors dropped.</summary>
    private static IEnumerable<Expression> Terms(Expression expression) =>
        expression switch
        {
            Binary { Operator: '+' or '-' } sum => Terms(sum.Left).Concat(Terms(sum.Right)),
            Binary { Operator: '*', Left: Constant } scaled => Terms(scaled.Right),
            Binary { Operator: '*' or '/', Right: Constant } scaled => Terms(scaled.Left),
            Binary { Operator: '/' } quotient => Terms(quotient.Left)
                .Select(term => (term is Constant ? new Constant(1) : term) / quotient.Right),
            _ => [expression],
        };

    private static Expression At(Expression tree, int index) =>
        index == 0 || tree is not Binary node ? tree
        : index <= node.Left.Size ? At(node.Left, index - 1)
        : At(node.Right, index - 1 - node.Left.Size);

    private static Expression Replace(Expression tree, int index, Expression part) =>
        index == 0 || tree is not Binary node ? part
        : index <= node.Left.Size ? new Binary(node.Operator, Replace(node.Left, index - 1, part), node.Right)
        : new Binary(node.Operator, node.Left, Replace(node.Right, index - 1 - node.Left.Size, part));

    /// <summary>Every formula met, the best first.</summary>
    private IEnumerable<Expression> Evolve(CancellationToken cancellation)
    {
        Expression[] population = [.. Enumerable.Range(0, Population).Select(i => Grow(1 + i % 3))];
        for (int generation = 0; generation < Generations; generation++)
        {
            cancellation.ThrowIfCancellationRequested();
            Expression[] ranked = [.. population.Distinct().OrderBy(Cost)];
            Expression Parent() => ranked[Enumerable.Range(0, Tournament).Min(_ => _random.Below(ranked.Length))];
            population =
            [
                .. ranked.Take(10),
                .. Enumerable.Range(10, Population - 10).Select(_ => Breed(Parent(), Parent())),
            ];
        }

        return _costs.OrderBy(entry => entry.Value).Select(entry => entry.Key);
    }

    /// <summary>
    /// Crossover, or else a new random part in place of an old one or beside it, or an old one made to saturate.
    /// </summary>
    private Expression Breed(Expression mother, Expression father)
    {
        int place = _random.Below(mother.Size);
        int kind = _random.Below(10);
        Expression part = kind switch
        {
            < 5 => At(father, _random.Below(father.Size)),
            < 7 => Grow(_random.Below(3)),
            < 9 => new Binary("+-*/"[_random.Below(4)], At(mother, place), Grow(_random.Below(2))),

            // x/(c + x) is several changes away from x, and every one on the way is worse.
            _ => At(mother, place) / (RandomConstant() + At(mother, place)),
        };
        return Replace(mother, place, part) is { Size: <= MaxSize } child ? child : mother;
    }

    private Expression Grow(int depth) =>
        depth > 0 ? new Binary("+-*/"[_random.Below(4)], Grow(depth - 1), Grow(_random.Below(depth)))
        : _random.Below(5) > 0 ? new Variable(_random.Below(_states[0].Length))
        : RandomConstant();

    private Constant RandomConstant() =>
        new(_random.Below(2) == 0 ? 1 + _random.Below(3) : FormulaWriter.Round(Math.Exp(_random.Normal(0, 1.5)), 2));

    private double Cost(Expression formula)
    {
        if (!_costs.TryGetValue(formula, out double cost))
        {
            double r = Correlation.Pearson(Array.ConvertAll(_states, state => formula.Value(state)), _target);
            _costs[formula] = cost =
                Math.Abs(r) <= 1 ? Math.Log(1 - r * r + 1e-5) + Parsimony * formula.Size : double.PositiveInfinity;
        }

        return cost;
    }
}
