using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using static Finde.Core.Discovery.Structures.Bodies.BodyTerms;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>
/// The weights that make the bodies' momenta cancel. They are the masses, up to one factor, unless the columns are
/// momenta already. With positions alone, they are those that keep the centre of mass at rest.
/// </summary>
/// <param name="Cases">The sums that they were fitted to.</param>
internal sealed record MassFit(double[] Weights, BodyCase[] Cases)
{
    /// <summary>A fit needs this many rows for each number.</summary>
    private const int RowsPerNumber = 3;

    /// <summary>One component shows them if no other refutes them. A centre of mass must be shown on two axes.</summary>
    public bool IsShown =>
        Cases.All(BodyPolicy.IsConstant)
        && Cases.Count(BodyPolicy.IsLaw) >= (Cases[0].Law == BodyLaw.CentreOfMass ? Math.Min(2, Cases.Length) : 1);

    /// <summary>From the first of the sources that shows them, or else from the first of all.</summary>
    public static MassFit Of(BodyMotion motion, CancellationToken cancellation)
    {
        MassFit? first = null;
        foreach ((BodyLaw law, Expression[][] sums) in Sources(motion.Layout))
        {
            cancellation.ThrowIfCancellationRequested();
            MassFit fit = Fit(law, sums, motion);
            if (fit.IsShown)
            {
                return fit;
            }

            first ??= fit;
        }

        return first!;
    }

    /// <summary>An outside field may leave only one component of a momentum, so each is also tried alone.</summary>
    private static IEnumerable<(BodyLaw Law, Expression[][] Sums)> Sources(BodyLayout layout)
    {
        Expression[] OfEach(Func<Body, Expression> term) => [.. layout.Bodies.Select(term)];
        IEnumerable<(BodyLaw, Expression[][])> AllAndEach(BodyLaw law, Expression[][] sums) =>
            sums.Length > 1 ? [(law, sums), .. sums.Select(sum => (law, new[] { sum }))]
            : sums.Length == 1 ? [(law, sums)]
            : [];

        IEnumerable<int> axes = Enumerable.Range(0, layout.Dimension);
        if (!layout.HasRates)
        {
            return [(BodyLaw.CentreOfMass, [.. axes.Select(axis => OfEach(body => Position(body, axis)))])];
        }

        Expression[][] momenta = [.. axes.Select(axis => OfEach(body => Rate(body, axis)))];
        Expression[][] moments = [.. layout.Planes.Select(plane => OfEach(body => Moment(body, plane)))];
        return AllAndEach(BodyLaw.Momentum, momenta).Concat(AllAndEach(BodyLaw.AngularMomentum, moments));
    }

    private static MassFit Fit(BodyLaw law, Expression[][] terms, BodyMotion motion)
    {
        Signal[][] signals = [.. terms.Select(sum => sum.Select(motion.Evaluate).ToArray())];
        var all = new SteadySums(signals, motion);
        MassFit Weighted(double[] weights, double gap)
        {
            BodyCase Case(Expression[] sum, Signal[] parts) =>
                BodyCase.OfSum(
                    law,
                    Factored(sum.Zip(weights)).Sum,
                    [.. parts.Zip(weights, (part, weight) => Signal.Sum([(part, weight)], motion.Rows))],
                    motion
                ) with
                {
                    MassGap = gap,
                };
            return new(weights, [.. terms.Zip(signals, Case)]);
        }

        MassFit best = Weighted([.. terms[0].Select(_ => 1.0)], double.PositiveInfinity);
        int numbers = 1;
        foreach (int[] kinds in Partitions(motion.Layout.Bodies))
        {
            int count = kinds.Max() + 1;
            if (count == numbers || RowsPerNumber * count > all.Count || Solve(all, kinds) is not var (weights, gap))
            {
                continue;
            }

            // Without velocities, a sum over some of the bodies is no centre of mass.
            MassFit fit = Weighted(weights, gap);
            double gain = all.Misfit(best.Weights) / all.Misfit(weights);
            if (
                (motion.Layout.HasRates || !weights.Contains(0))
                && BodyPolicy.EarnsItsNumbers(fit.Cases[0].Measured, gain, count - numbers, all.Count)
            )
            {
                (best, numbers) = (fit, count);
            }
        }

        return best;
    }

    /// <summary>For each body, which mass it has: that of its kind, and then one of its own.</summary>
    private static int[][] Partitions(Body[] bodies)
    {
        string[] kinds = [.. bodies.Select(body => body.Kind).Distinct()];
        return
        [
            [.. bodies.Select(body => Array.IndexOf(kinds, body.Kind))],
            [.. Enumerable.Range(0, bodies.Length)],
        ];
    }

    /// <summary>A body too light to measure gets no mass. Null if half of them would have none.</summary>
    private static (double[] Weights, double Gap)? Solve(SteadySums all, int[] kinds)
    {
        IEnumerable<int> each = Enumerable.Range(0, kinds.Max() + 1);
        SteadySums sums = all.Of(each.Select(kind => Array.ConvertAll(kinds, own => own == kind ? 1.0 : 0)));
        (double[] fitted, double gap) = sums.Steadiest();
        double sign = fitted.Sum() < 0 ? -1 : 1;
        double[] masses = Array.ConvertAll(fitted, mass => Math.Max(0, sign * mass));
        int[] heaviestFirst = [.. each.Where(kind => masses[kind] > 0).OrderByDescending(kind => masses[kind])];
        if (2 * heaviestFirst.Length <= masses.Length)
        {
            return null;
        }

        // People give masses as shares of a sun's, or as multiples of the lightest or the first where they are alike.
        const double Alike = 30;
        bool areAlike = masses.Max() < Alike * masses.Min();
        double[] rounded = sums.Rounded(
            masses,
            areAlike ? [0, heaviestFirst[^1], heaviestFirst[0]] : [heaviestFirst[0]]
        );
        return (Array.ConvertAll(kinds, kind => rounded[kind]), gap);
    }
}
