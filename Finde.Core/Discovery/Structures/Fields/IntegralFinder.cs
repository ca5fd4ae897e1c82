using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>A sum of integrals that has been tested.</summary>
/// <param name="Scale"><inheritdoc cref="IntegralTest.Scale"/></param>
internal sealed record TestedIntegral(IntegralSum Sum, FieldCase Case, double Scale)
{
    public (string Rule, string Reason)? Objection => FieldPolicy.Judge(Case);
}

/// <summary>Collects a field's independent laws, one in each round: the linear ones, and then the others.</summary>
internal sealed class IntegralFinder(IntegralTable table, IntegralTest test, int seed, ParallelOptions parallel)
{
    /// <summary>A linear equation has a law for every wavelength, and a few of them say so.</summary>
    private const int MaxSteady = 12;

    /// <summary>Where so many are steady without being laws, the data can show no more.</summary>
    private const int MaxUnproven = 4;

    /// <summary>Of each size and scheme, so many of the steadiest sums are tested.</summary>
    private const int TestedOfASize = 4;

    /// <summary>On clean data, a further term can take up this much of a simulator's error without being part of a law.</summary>
    private const double MinGainPerTerm = 100;

    /// <summary>Drifts below this are rounding, and are all as good as one another.</summary>
    private const double Rounding = 1e-6;

    /// <summary>A function such as cos(u) must fit this much better than a power to be taken for it.</summary>
    private const double MinGainOfFunction = 1.3;

    /// <summary>A new law moves apart from the others by this share at least, and by several times their own drift.</summary>
    private const double MinIndependence = 0.02;
    private const double MinIndependenceUnderNoise = 0.1;
    private const double IndependenceOverDrift = 5;

    /// <summary>Under noise, a sum that fits within this factor of the best may as well be the law.</summary>
    private const double RivalFactor = 1.3;

    private readonly Accidents _accidents = new(table, test, seed);

    /// <summary>Those that are steady, in the order found. Each is a law unless it has an objection.</summary>
    public List<TestedIntegral> Steady { get; } = [];

    /// <summary>The steadiest of each size once nothing more was steady.</summary>
    public List<TestedIntegral> Misses { get; } = [];

    public void Run()
    {
        Collect([.. Enumerable.Range(0, table.Sample.Sizes.Length)], isLinear: true);
        Collect(NonlinearLibrary(), isLinear: false);

        double[] energies =
        [
            .. Steady.Select(law =>
                law.Objection is null && law.Sum.Terms.Any(term => table.Terms[term].Order >= 2)
                    ? law.Case.Bound
                    : double.PositiveInfinity
            ),
        ];
        for (int index = 0; index < Steady.Count; index++)
        {
            Steady[index] = Steady[index] with { Case = Steady[index].Case with { FinestEnergy = energies.Min() } };
        }

        IEnumerable<IntegralSum> zero = test
            .Symmetric.Where(term => table.Terms[term].Order == 1)
            .Take(1)
            .Select(term => new IntegralSum([term], [1], 0));
        Steady.AddRange(zero.Select(Test).Where(tested => FieldPolicy.IsSteady(tested.Case)));
    }

    /// <summary>
    /// Sums such as a^2 + b^2 count as one term only where the equation is symmetric under turning the components into
    /// one another. It then conserves one of them.
    /// </summary>
    private int[] NonlinearLibrary()
    {
        // Without one term of each linear law, no sum can be that law again.
        int[] library = [.. test.Library.Except(Steady.Select(linear => linear.Sum.Terms[^1]))];
        int[] moduli = [.. library.Where(term => table.Terms[term].IsModulus)];
        bool IsSteady(int term) =>
            table.Schemes.Where((_, scheme) => FieldPolicy.IsSteady(Test(new([term], [1], scheme)).Case)).Any();
        return moduli.Any(IsSteady) ? library : [.. library.Except(moduli)];
    }

    private void Collect(int[] library, bool isLinear)
    {
        while (Steady.Count < MaxSteady)
        {
            TestedIntegral[] tested = parallel.Map(Propose(library, isLinear), Test);
            // A long accident is not worth a place, and would hide the laws that lie near it.
            IEnumerable<TestedIntegral> steady = tested.Where(one =>
                FieldPolicy.IsSteady(one.Case) && !FieldPolicy.IsALongFit(one.Case)
            );
            TestedIntegral? best = steady.MinBy(Cost);
            if (best is null || Steady.Count(one => one.Objection is not null) >= MaxUnproven)
            {
                Misses.AddRange(
                    tested
                        .Where(one => one.Objection is not null)
                        .GroupBy(one => one.Sum.Terms.Length)
                        .Select(size => size.MinBy(one => one.Case.Bound)!)
                );
                return;
            }

            bool IsRival(TestedIntegral other) =>
                other.Sum.Terms.Length == best.Sum.Terms.Length
                && !other.Sum.Terms.SequenceEqual(best.Sum.Terms)
                && other.Sum.Terms.Intersect(best.Sum.Terms).Any()
                && other.Case.Bound <= RivalFactor * best.Case.Bound;

            Steady.Add(best with { Case = best.Case with { HasRival = table.Sample.IsNoisy && tested.Any(IsRival) } });
        }
    }

    private IEnumerable<IntegralSum> Propose(int[] library, bool isLinear)
    {
        TestedIntegral[] known = [.. Steady.Where(one => test.IsLinear(one.Sum) == isLinear)];
        SymmetricMatrix control = test.ControlOf(isLinear);
        double independence = known
            .Select(one => IndependenceOverDrift * one.Case.Refuted * test.Motion)
            .Append(table.Sample.IsNoisy ? MinIndependenceUnderNoise : MinIndependence)
            .Max();

        // The terms of high order fit anything a little better, and would crowd the others off a common shortlist.
        int[] basic = [.. library.Where(term => table.Terms[term].IsBasic)];
        int[][] libraries = basic.Length < library.Length ? [basic, library] : [library];
        IntegralSum[] Search((int Scheme, int[] Terms) job)
        {
            var search = new SubsetSearch(table.Drifts[job.Scheme], control, known.Select(one => one.Sum), job.Scheme)
            {
                MinIndependence = independence,
            };
            return [.. search.Steadiest(job.Terms, TestedOfASize, parallel.CancellationToken)];
        }

        var jobs = table.Schemes.SelectMany((_, scheme) => libraries.Select(terms => (scheme, terms)));
        return parallel.Map(jobs, Search).SelectMany(sums => sums).Where(sum => test.IsLinear(sum) == isLinear);
    }

    private TestedIntegral Test(IntegralSum sum)
    {
        double scale = test.Scale(sum, Steady.Select(one => one.Sum));
        FieldCase facts = test.Assess(sum, scale);
        if (FieldPolicy.IsSteady(facts))
        {
            IntegralSum[] known = [.. Steady.Select(one => one.Sum)];
            facts = facts with
            {
                Accidents = _accidents.Expected(sum, facts.Bound, known),
                Extrapolation = _accidents.Extrapolation(sum, known),
            };
        }

        return new(sum, facts, scale);
    }

    /// <summary>The steadier and the shorter, the less. Among equals, the terms that come first in the library.</summary>
    private double Cost(TestedIntegral tested)
    {
        const double PerPlace = 1e-3;
        int functions = tested.Sum.Terms.Count(term => !table.Terms[term].Formula.IsPolynomial);
        return Math.Log(Math.Max(Rounding, tested.Case.Bound))
            + tested.Sum.Terms.Length * Math.Log(MinGainPerTerm)
            + functions * Math.Log(MinGainOfFunction)
            + PerPlace * tested.Sum.Terms.Sum();
    }
}
