using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using static Finde.Core.Discovery.Structures.Bodies.BodyTerms;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>Chooses the simplest energy that no longer one clearly betters.</summary>
/// <param name="weights">Of each body's rate in the momentum.</param>
internal sealed class EnergySearch(BodyMotion motion, double[] weights, double[] masses, ParallelOptions parallel)
{
    /// <summary>The formula names every pair, so it is megabytes long by this many bodies.</summary>
    public const int MaxBodies = 128;

    /// <summary>Of the products and quotients of rounded masses, which are not rounded any further.</summary>
    private const int ProductDigits = 10;

    /// <summary>A fit this steady leaves a longer one nothing to explain.</summary>
    private const double Flawless = 1e-7;

    private readonly Body[] _bodies = motion.Layout.Bodies;

    /// <param name="pushedAxes">Those along which the momentum is not conserved, so that something acts from outside.</param>
    /// <returns>Null if no potential can be fitted at all.</returns>
    public Energy? Find(int[] pushedAxes)
    {
        (Expression, double) kinetic = Factored(
            _bodies.Select(
                (body, i) => (Square(body.Rate), masses[i] > 0 ? Tidy(weights[i] * weights[i] / masses[i] / 2) : 0)
            )
        );
        OutsideField[] fields = [.. Fields(pushedAxes)];
        List<Energy> energies = [];
        Energy? best = null;
        foreach (Coupling coupling in Couplings().Where(coupling => coupling.Pairs.Length > 0))
        {
            var fit = new EnergyFit(motion, kinetic, coupling, fields, parallel);
            foreach (IGrouping<double, PairPotential> alike in fit.Potentials.GroupBy(p => p.Cost).OrderBy(g => g.Key))
            {
                parallel.CancellationToken.ThrowIfCancellationRequested();
                energies.AddRange(
                    fields.Select(field => alike.Select(form => fit.Fit(field, form)).MinBy(energy => energy.Misfit)!)
                );
            }

            best = Choose(energies);
            if (best is not null && best.Fit.Measure(best).Scatter <= Flawless)
            {
                break;
            }
        }

        return best?.Fit.Rounded(best);
    }

    private static double Tidy(double product) => Rounding.ToDigits(product, ProductDigits);

    private static Energy? Choose(List<Energy> energies)
    {
        Energy? best = null;
        foreach (Energy energy in energies.Where(e => double.IsFinite(e.Misfit)).OrderBy(e => (e.Cost, e.Misfit)))
        {
            if (energy.Misfit >= best?.Misfit)
            {
                continue;
            }

            Steadiness measured = energy.Fit.Measure(energy);
            if (best is null || Betters(energy, measured, best))
            {
                best = energy;
                if (measured.Scatter <= Flawless)
                {
                    break;
                }
            }
        }

        return best;
    }

    private static bool Betters(Energy longer, Steadiness measured, Energy shorter)
    {
        double gain = longer.Residual.GainOver(shorter.Residual);
        double further = longer.Cost - shorter.Cost;
        return BodyPolicy.EarnsItsNumbers(measured, gain, further, longer.Fit.Rows)
            && BodyPolicy.MayReplace(shorter.Fit.Measure(shorter), measured, gain, further);
    }

    private IEnumerable<Coupling> Couplings()
    {
        const double Uncommon = 0.3;
        (Body, Body, double)[] Weighted(Func<int, int, double> weight) =>
            [
                .. from pair in motion.Layout.Pairs
                let strength = weight(pair.First, pair.Second)
                where strength > 0
                select (_bodies[pair.First], _bodies[pair.Second], strength),
            ];

        yield return new(
            "between all pairs, per product of their masses,",
            0,
            Weighted((i, j) => Tidy(masses[i] * masses[j]))
        )
        {
            FollowsMasses = true,
        };
        if (masses.Distinct().Count() > 1 && _bodies.Length > 2)
        {
            yield return new("between all pairs alike", 0, Weighted((_, _) => 1));
        }

        if (_bodies.Length > 2)
        {
            yield return new("between neighbours in a chain", Uncommon, Weighted((i, j) => j == i + 1 ? 1 : 0));
        }

        if (_bodies.Length > 3)
        {
            int last = _bodies.Length - 1;
            yield return new(
                "between neighbours in a ring",
                Uncommon,
                Weighted((i, j) => j == i + 1 || j - i == last ? 1 : 0)
            );
        }
    }

    private IEnumerable<OutsideField> Fields(int[] pushedAxes)
    {
        Expression ByMass(Func<Body, Expression> term) => Factored(_bodies.Select(term).Zip(masses)).Sum;
        Expression Pushed(Body body) => Square(pushedAxes.Select(axis => Position(body, axis)));

        yield return new(null, []);
        if (pushedAxes.Length == 0)
        {
            yield break;
        }

        yield return new("a uniform field", [.. pushedAxes.Select(axis => ByMass(body => Position(body, axis)))]);
        yield return new("a harmonic trap", [ByMass(Pushed)]);
        if (masses.Distinct().Count() > 1)
        {
            yield return new("a harmonic trap", [Factored(_bodies.Select(body => (Pushed(body), 1.0))).Sum]);
        }

        yield return new(
            "the pull of a fixed centre",
            [ByMass(body => new Expression.Constant(1) / ElementaryFunction.Sqrt.Of(Square(body.Position)))]
        );
    }
}
