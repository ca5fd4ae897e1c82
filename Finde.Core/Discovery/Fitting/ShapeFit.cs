using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// Fits the constants inside one <see cref="Shape"/> of several arguments, beside some fixed terms. It is variable
/// projection: for any constants the weights are an eigenvector, and the terms' derivatives by the constants, added as
/// further terms, give a Gauss-Newton step.
/// </summary>
internal sealed class ShapeFit(TermTable table, KnownDirections known, Shape shape, double tolerance)
{
    private const int MaxSteps = 12;

    /// <summary>A step changes a constant by at most this share of itself.</summary>
    private const double MaxStep = 0.5;
    private const double DerivativeStep = 1e-3;

    /// <summary>A start that drifts more than this is too far from any law to lead to one.</summary>
    private const double MaxStartDrift = 0.15;

    /// <summary>The fit ends once a step leaves more than this share of the drift.</summary>
    private const double MinProgress = 0.95;

    private readonly Dictionary<Expression, TermData?> _tabulated = [];

    /// <summary>The conserved sum that the fit comes to, if it does.</summary>
    public (TermBasis TermBasis, WeightedSum Sum, int Constants)? Run(
        Expression[] fixedTerms,
        Expression[] arguments,
        CancellationToken cancellation
    )
    {
        SeriesTable series = table.Data.Train;
        arguments =
        [
            .. arguments.Where(argument => !shape.NeedsPositive || TermBuilder.IsPositive(argument, table.Data.Pooled)),
        ];
        double[][] values = [.. arguments.Select(argument => Jet.Of(argument, series.Columns).Values)];
        double[][] starts =
        [
            .. values.Select(one => shape.Starts(one.RootMeanSquare(), one.PopulationStandardDeviation()).ToArray()),
        ];
        IEnumerable<Model> models = Enumerable
            .Range(0, starts.FirstOrDefault()?.Length ?? 0)
            .Select(start => new Model(
                fixedTerms,
                [.. arguments.Zip(starts, (argument, own) => (argument, own[start]))]
            ));
        if (models.MinBy(Drift) is not { } model || !(Drift(model) < MaxStartDrift + table.Data.NoiseShare))
        {
            return null;
        }

        model = Refine(model, cancellation);
        if (Prune(model) is not { } pruned)
        {
            return null;
        }

        model = Refine(pruned, cancellation);
        model = Round(Prune(model) ?? model);
        TermBasis basis = BasisOf(Terms(model));
        WeightedSum? sum = Solve(basis) is { } best
            ? new SparseRegression(basis, tolerance).Prunings(AnchorFirst(best)).FirstOrDefault()
            : null;
        return sum is null || model.Atoms.Length == 0
            ? null
            : (basis, sum, model.Atoms.DistinctBy(atom => atom.Constant).Count());
    }

    private static int[] AnchorFirst(WeightedSum sum) =>
        [.. sum.Terms.Zip(sum.Weights).OrderByDescending(term => Math.Abs(term.Second)).Select(term => term.First)];

    private static WeightedSum? Solve(TermBasis basis) =>
        basis.Minimize(basis.Reduce().Independent, basis.IndependentGradient);

    private IEnumerable<Expression> Terms(Model model) =>
        model.Fixed.Concat(model.Atoms.SelectMany(atom => shape.Terms(atom.Argument, atom.Constant)));

    private TermBasis BasisOf(IEnumerable<Expression> terms)
    {
        TermData? Tabulate(Expression term) =>
            _tabulated.TryGetValue(term, out TermData? data) ? data : _tabulated[term] = table.Once(term);

        return new TermBasis(table, terms.Distinct().Select(term => (term, Tabulate(term)))).Excluding(known);
    }

    private double Drift(Model model)
    {
        TermBasis basis = BasisOf(Terms(model));
        return Solve(basis) is { } best && basis.Drift(best) is var drift && double.IsFinite(drift)
            ? drift
            : double.PositiveInfinity;
    }

    private Model Refine(Model model, CancellationToken cancellation)
    {
        double drift = Drift(model);
        for (int step = 0; step < MaxSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] changes = GaussNewtonStep(model);
            Model next = model with
            {
                Atoms = [.. model.Atoms.Zip(changes, (atom, change) => (atom.Argument, atom.Constant * (1 + change)))],
            };
            double nextDrift = Drift(next);
            if (!(nextDrift < MinProgress * drift))
            {
                return nextDrift < drift ? next : model;
            }

            model = next;
            drift = nextDrift;
        }

        return model;
    }

    /// <summary>Each constant's change, as a share of itself.</summary>
    private double[] GaussNewtonStep(Model model)
    {
        TermBasis basis = BasisOf(Terms(model));
        Dictionary<Expression, double> weights = WeightsOf(basis);

        Expression Derivative((Expression Argument, double Constant) atom)
        {
            Expression At(double constant) =>
                shape
                    .Terms(atom.Argument, constant)
                    .Zip(shape.Terms(atom.Argument, atom.Constant), (term, fitted) =>
                        new Expression.Constant(weights.GetValueOrDefault(fitted) / (2 * DerivativeStep)) * term
                    )
                    .Aggregate((sum, term) => sum + term);

            return At(atom.Constant * (1 + DerivativeStep)) - At(atom.Constant * (1 - DerivativeStep));
        }

        Expression[] derivatives = [.. model.Atoms.Select(Derivative)];
        Dictionary<Expression, double> extended = WeightsOf(BasisOf(Terms(model).Concat(derivatives)));

        // An eigenvector has no scale of its own, so each change is measured against its own atom's weight.
        double Change((Expression Argument, double Constant) atom, Expression derivative)
        {
            Expression main = shape
                .Terms(atom.Argument, atom.Constant)
                .MaxBy(term => Math.Abs(weights.GetValueOrDefault(term)))!;
            double change =
                extended.GetValueOrDefault(derivative)
                * weights.GetValueOrDefault(main)
                / extended.GetValueOrDefault(main);
            return double.IsFinite(change) ? Math.Clamp(change, -MaxStep, MaxStep) : 0;
        }

        return [.. model.Atoms.Zip(derivatives, Change)];
    }

    private static Dictionary<Expression, double> WeightsOf(TermBasis basis) =>
        Solve(basis) is { } best
            ? best.Terms.Select(term => basis.Terms[term]).Zip(basis.Unscale(best)).ToDictionary()
            : [];

    /// <summary>Without the terms that it does not need. Null if it is no law.</summary>
    private Model? Prune(Model model)
    {
        TermBasis basis = BasisOf(Terms(model));
        if (
            Solve(basis) is not { } best
            || new SparseRegression(basis, tolerance).Prunings(AnchorFirst(best)).LastOrDefault() is not { } sum
        )
        {
            return null;
        }

        HashSet<Expression> kept = [.. sum.Terms.Select(term => basis.Terms[term])];
        return new(
            [.. model.Fixed.Where(kept.Contains)],
            [.. model.Atoms.Where(atom => shape.Terms(atom.Argument, atom.Constant).Any(kept.Contains))]
        );
    }

    /// <summary>Each constant to the fewest digits that fit as well.</summary>
    private Model Round(Model model)
    {
        double limit = Drift(model) * Math.Sqrt(1 + (4.0 + model.Atoms.Length) / table.DegreesOfFreedom) + 2e-7;
        for (int index = 0; index < model.Atoms.Length; index++)
        {
            Model Rounded(int digits) =>
                model with
                {
                    Atoms =
                    [
                        .. model.Atoms.Select(
                            (atom, i) => i == index ? (atom.Argument, Rounding.ToDigits(atom.Constant, digits)) : atom
                        ),
                    ],
                };

            model = Enumerable.Range(1, 6).Select(Rounded).FirstOrDefault(rounded => Drift(rounded) <= limit)
                ?? Rounded(7);
        }

        return model;
    }

    private sealed record Model(Expression[] Fixed, (Expression Argument, double Constant)[] Atoms);
}
