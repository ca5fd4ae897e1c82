using System.Diagnostics;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Checking;
using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Structures;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using Finde.Core.Systems;
using MathNet.Numerics.Statistics;
using static Finde.Core.Formulas.Expression;

namespace Finde.Benchmarks;

/// <summary>One verdict, held against the system's known invariants and against clean series from fresh starts.</summary>
/// <param name="DecidingRules">Those that were the only one to stop some proposal.</param>
internal sealed record DiscoveryScore(
    int? Count,
    bool IsRight,
    int FalseLaws,
    int SteadyFormulas,
    int Exact,
    int ExactCurveFits,
    string[] DecidingRules,
    double Seconds
)
{
    /// <summary>A formula is right if it changes by less than this along the fresh series.</summary>
    private const double Steady = 1e-3;

    /// <summary>One is a curve fit if no values of its numbers bring it below this.</summary>
    private const double Law = 2e-5;

    /// <summary>Fresh starts come from a seed that no draw uses.</summary>
    private const int FreshSeed = 1000;

    public static DiscoveryScore Of(Equations system)
    {
        var data = new Measurements(system.Origin, system.State, system.Simulate().Series);
        long start = Stopwatch.GetTimestamp();
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        StructureLaws? structured = KnownStructures.Find(new(data, Seed: 0, parallel));
        Findings? findings = structured is null
            ? Pipeline.FindFormulas(data, TermBuilder.Functions, seed: 0, parallel)
            : null;
        Verdict verdict = structured?.ToVerdict(explains: false) ?? new VerdictWriter(findings!).Write(explains: false);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        Lazy<Trajectories> fresh = new((system with { Noise = 0, Seed = FreshSeed, Series = 30 }).Simulate);
        Expression Parse(Formula formula) => FormulaParser.Parse(formula.Expression, system.State);

        int steady = Math.Min(
            system.Invariants.Length,
            verdict.Formulas.Count(formula => Drift(Parse(formula), fresh.Value) < Steady)
        );
        Formula[] exact = [.. verdict.Formulas.Where(formula => formula.Exact)];
        Formula[] fits = [.. exact.Where(formula => IsCurveFit(Parse(formula), system.State, fresh.Value))];
        string Show(Formula formula) =>
            formula.Expression
            + (
                fits.Contains(formula) ? " (curve fit)"
                : formula.Exact ? ""
                : " (approximate)"
            );

        string[] fields =
        [
            Path.GetFileNameWithoutExtension(system.Origin),
            $"{system.Series} series, noise {system.Noise}, draw {system.Seed}",
            $"{verdict.Count} of {system.Invariants.Length}",
            $"{steady} steady",
            $"{seconds:0.0} s",
            string.Join("; ", verdict.Formulas.Select(Show)),
        ];
        Console.Error.WriteLine(string.Join('\t', fields));
        IEnumerable<string> deciding = (findings?.Rejected ?? [])
            .Where(law => law.Ruling.Objections.Length == 1)
            .Select(law => law.Ruling.Objections[0].Rule.Name);
        return new(
            verdict.Count,
            verdict.Count >= system.Invariants.Length && verdict.Count <= system.MaxInvariants,
            Math.Max(0, (verdict.Count ?? 0) - system.MaxInvariants),
            steady,
            exact.Length,
            fits.Length,
            [.. deciding.Distinct()],
            seconds
        );
    }

    /// <summary>Noise leaves a true law's numbers a little off, so they are fitted again to the clean series.</summary>
    private static bool IsCurveFit(Expression formula, string[] state, Trajectories fresh)
    {
        if (Drift(formula, fresh) < Law)
        {
            return false;
        }

        List<string> numbers = [];
        Expression Freed(Expression part)
        {
            if (part is Constant { Number: not 0 })
            {
                numbers.Add($"c{numbers.Count}");
                return part * new Variable(state.Length + numbers.Count - 1);
            }

            return part switch
            {
                Binary node => new Binary(node.Operator, Freed(node.Left), Freed(node.Right)),
                Power power => power with { Base = Freed(power.Base) },
                Call call => call.Function.Of(Freed(call.Argument)),
                _ => part,
            };
        }

        // A weight that was rounded to 1, or to another's, is free too.
        Expression Weighted(Expression sum) =>
            Sums.Parts(sum).ToArray() is { Length: > 1 } parts
                ? Sums.Of(
                    parts.Select(part =>
                        (
                            part.Term is Binary { Operator: '*', Left: Constant } scaled
                                ? scaled.Left * Weighted(scaled.Right)
                                : new Constant(1) * part.Term,
                            (double)part.Sign
                        )
                    )
                )
                : sum;

        var given = new GivenFormula(Freed(Weighted(formula)), state.Length, [.. numbers]);
        var clean = new Observations(new Measurements("fresh", state, fresh.Series), seed: 0);
        return !(Drift(given.With(new ConstantFit(given, clean, default).FromOnes()), fresh) < Law);
    }

    /// <summary>
    /// The largest change along a series, over the spread between series. A constraint has no spread, so there it is
    /// over its change for a typical move of the state.
    /// </summary>
    private static double Drift(Expression formula, Trajectories data)
    {
        double[] deviation = data.Moments().Deviation;

        double Slope(Series series)
        {
            var gradient = new double[data.Dimension];
            formula.AddGradient(series[0], 1, gradient);
            return Spans.Norm([.. gradient.Zip(deviation, (slope, spread) => slope * spread)]);
        }

        double Change(Series series) =>
            Enumerable
                .Range(1, series.Steps)
                .Max(row => Math.Abs(formula.Value(series[row]) - formula.Value(series[0])));

        double between = data.Series.Select(series => formula.Value(series[0])).PopulationStandardDeviation();
        double typical = data.Series.Average(Slope);
        return data.Series.Max(Change) / (between > 1e-9 * typical ? between : typical);
    }
}
