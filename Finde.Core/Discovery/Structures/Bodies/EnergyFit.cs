using Finde.Core.Formulas;
using Finde.Core.Numerics;
using static Finde.Core.Discovery.Structures.Bodies.BodyTerms;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>Which pairs of bodies act on each other, and how strongly.</summary>
/// <param name="Words">As in "between all pairs".</param>
/// <param name="Rarity">What it adds to a potential's cost.</param>
internal sealed record Coupling(string Words, double Rarity, (Body First, Body Second, double Weight)[] Pairs)
{
    /// <summary>Whether each pair's weight is the product of its masses, as gravity has it.</summary>
    public bool FollowsMasses { get; init; }
}

/// <summary>A potential that acts on each body from outside, as terms with free weights.</summary>
internal sealed record OutsideField(string? Name, Expression[] Terms);

/// <summary>An energy with one potential for all coupled pairs.</summary>
/// <param name="Weights">Of the kinetic energy, which is 1, and then of the field's terms and the potential's.</param>
internal sealed record Energy(
    EnergyFit Fit,
    OutsideField Field,
    PairPotential Potential,
    double Shape,
    double[] Weights,
    Residual Residual
)
{
    public double Misfit => Residual.Misfit;

    public double Cost => Potential.Cost + Field.Terms.Length + Fit.Coupling.Rarity;

    public double[] PairWeights => Weights[(1 + Field.Terms.Length)..];
}

/// <summary>Fits potentials for one coupling, so that they and the kinetic energy have a steady sum.</summary>
internal sealed class EnergyFit
{
    /// <summary>A shape is looked for at this many values, and then by halving the step about the best.</summary>
    private const int ShapeGrid = 20;
    private const int Halvings = 26;
    private const int MaxShapeDigits = 8;

    private static readonly Expression SquaredDistance = new Variable(0);

    private readonly BodyMotion _motion;
    private readonly (Expression Sum, double Factor) _kinetic;
    private readonly Expression[] _outside;
    private readonly PairSums _pairs;

    /// <summary>The kinetic energy, the outside terms, and the sums over pairs.</summary>
    private readonly Signal[] _basis;
    private readonly InstrumentedFit _sums;

    public EnergyFit(
        BodyMotion motion,
        (Expression Sum, double Factor) kinetic,
        Coupling coupling,
        OutsideField[] fields,
        ParallelOptions parallel
    )
    {
        (_motion, _kinetic, Coupling) = (motion, kinetic, coupling);
        _outside = [.. fields.SelectMany(field => field.Terms).Distinct()];
        _pairs = new(motion, coupling.Pairs, parallel);
        _basis = [motion.Evaluate(Sums.Of([kinetic])), .. _outside.Select(motion.Evaluate), .. _pairs.Signals];
        _sums = new(_basis.Select(signal => signal.Values), motion);
    }

    public Coupling Coupling { get; }

    public int Rows => _sums.Count;

    public IEnumerable<PairPotential> Potentials => PairPotential.All(_pairs.Length);

    public Energy Fit(OutsideField field, PairPotential potential)
    {
        if (potential.Shape is not var (least, most))
        {
            return Fit(field, potential, 0);
        }

        double step = Math.Pow(most / least, 1.0 / ShapeGrid);
        Energy best = Enumerable
            .Range(0, ShapeGrid + 1)
            .Select(at => Fit(field, potential, least * Math.Pow(step, at)))
            .MinBy(energy => energy.Misfit)!;
        for (int halving = 0; halving < Halvings; halving++)
        {
            step = Math.Sqrt(step);
            Energy[] near = [best, Fit(field, potential, best.Shape * step), Fit(field, potential, best.Shape / step)];
            best = near.MinBy(energy => energy.Misfit)!;
        }

        return best;
    }

    /// <summary>With the fewest digits that the data allows.</summary>
    public Energy Rounded(Energy energy)
    {
        Energy shaped = Enumerable
            .Range(1, MaxShapeDigits)
            .Select(digits => Fit(energy.Field, energy.Potential, Rounding.ToDigits(energy.Shape, digits)))
            .FirstOrDefault(near => _sums.Of(Terms(near)).Allows(near.Weights, energy.Residual), energy);
        return shaped with { Weights = _sums.Of(Terms(shaped)).Rounded(shaped.Weights, shaped.Residual) };
    }

    public Steadiness Measure(Energy energy) => Case(energy, SquaredDistance).Measured;

    public BodyCase Case(Energy energy) => Case(energy, Formula(energy));

    private BodyCase Case(Energy energy, Expression formula)
    {
        var weights = new double[_basis.Length];
        foreach ((double[] term, double weight) in Terms(energy).Zip(energy.Weights).Skip(1))
        {
            Spans.AddScaled(term, weight, weights);
        }

        // The pairs are judged against all the rest, so that a long fall cannot hide their error.
        weights[0] = 1;
        Signal rest = Signal.Sum(_basis.Zip(weights).Take(1 + _outside.Length), _motion.Rows);
        Signal pairs = Signal.Sum(_basis.Zip(weights).Skip(1 + _outside.Length), _motion.Rows);
        BodyCase found = BodyCase.OfSum(BodyLaw.Energy, formula, [rest, pairs], _motion);
        return found with
        {
            Swings = Math.Max(found.Swings, _motion.Turns(pairs.Values, _motion.Deviation(found.Signal.Values))),
            Numbers = energy.Weights.Length - (energy.Potential.Shape is null ? 1 : 0),
            IsFromFewStarts = _motion.Table.Ranges.Length < 3,
            IsCurveFit = energy.Potential.Name is null,
        };
    }

    private Expression Formula(Energy energy)
    {
        const int ProductDigits = 12;
        (Expression, double) OverPairs(Expression term, double weight)
        {
            (Expression sum, double factor) = Factored(
                Coupling.Pairs.Select(pair =>
                    (term.Substitute(_ => Square(Separation(pair.First, pair.Second))), pair.Weight)
                )
            );
            return (sum, Rounding.ToDigits(weight * factor, ProductDigits));
        }

        Expression[] terms = energy.Potential.Terms(SquaredDistance, energy.Shape);
        return Sums.Of([
            _kinetic,
            .. energy.Field.Terms.Zip(energy.Weights[1..]),
            .. terms.Zip(energy.PairWeights, OverPairs),
        ]);
    }

    private Energy Fit(OutsideField field, PairPotential potential, double shape)
    {
        var energy = new Energy(this, field, potential, shape, [], default);
        InstrumentedFit sums = _sums.Of(Terms(energy));
        double[] weights = sums.Solve();
        return energy with { Weights = weights, Residual = sums.Residual(weights) };
    }

    /// <summary>Each of an energy's terms as weights of the basis.</summary>
    private IEnumerable<double[]> Terms(Energy energy)
    {
        double[] Unit(int at) => [.. _basis.Select((_, index) => index == at ? 1.0 : 0)];
        double[] OfPairs(Expression term) => [.. new double[1 + _outside.Length], .. _pairs.Expand(term)];
        return
        [
            Unit(0),
            .. energy.Field.Terms.Select(term => Unit(1 + Array.IndexOf(_outside, term))),
            .. energy.Potential.Terms(SquaredDistance, energy.Shape).Select(OfPairs),
        ];
    }
}
