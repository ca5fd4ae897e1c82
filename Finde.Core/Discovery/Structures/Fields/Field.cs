using Finde.Core.Data;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Sources;
using Finde.Core.Text;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>A field on a uniform grid. Its laws are integrals of one density at every point.</summary>
internal sealed class Field : IStructure
{
    private const int MaxUnproven = 3;

    /// <summary>A longer sum that is no law tells a user nothing.</summary>
    private const int MaxTermsOfAMention = 3;

    /// <summary>With more noise than this share of the field's size, finding nothing says nothing.</summary>
    private const double MaxNoise = 0.2;

    /// <summary>An end that moves by less than this share of the field's size, beyond the noise, is at rest.</summary>
    private const double MaxMotionAtRest = 1e-3;

    public StructureLaws? Find(Inquiry inquiry)
    {
        if (inquiry.Data.Grid is not { } grid)
        {
            return null;
        }

        if (Reasons.NotToTest(inquiry.Data) is { } reason)
        {
            return new([], reason) { IsInconclusive = true };
        }

        var sample = new FieldSample(inquiry);
        var table = new IntegralTable(
            sample,
            WithAdded(sample, inquiry.AddedTerms.Select(text => AddedTerm(text, grid))),
            inquiry.Parallel
        );
        var test = new IntegralTest(table);
        var finder = new IntegralFinder(table, test, inquiry.Seed, inquiry.Parallel);
        finder.Run();

        WrittenIntegral Written(TestedIntegral tested) => new(tested, table);
        WrittenIntegral[] laws = [.. finder.Steady.Where(one => one.Objection is null).Select(Written)];
        WrittenIntegral[] unproven = [.. finder.Steady.Where(IsWorthAMention).Take(MaxUnproven).Select(Written)];
        string? doubt = laws.Length > 0 ? null : Doubt(sample, test);
        bool fitsAModel = inquiry.Data.Columns.Count <= GridSum.MaxElements;
        return new([.. laws.Select(law => law.ToFormula(inquiry.Parallel))], doubt ?? Summary(laws.Length, sample))
        {
            IsInconclusive = doubt is not null,
            Integrals = fitsAModel ? [.. laws.Select(law => law.Known)] : [],
            Noise = sample.IsNoisy ? sample.NoiseShare : 0,
            Unproven = [.. unproven.Select(one => one.ToRejection())],
            Rejected =
            [
                .. finder
                    .Misses.Where(one => one.Sum.Terms.Length <= MaxTermsOfAMention)
                    .Select(one => Written(one).ToRejection()),
            ],
            Traces = [.. laws.Concat(unproven).Select(one => one.ToTrace())],
        };
    }

    /// <exception cref="InputException">It is no formula in the field and its derivatives.</exception>
    public static Expression AddedTerm(string text, FieldGrid grid) =>
        FormulaParser.Parse(text, FieldVariable.Names(grid)) is { RequiredDimension: > 0 } term
            ? term
            : throw new InputException($"the term {text.Quoted()} has no component of the field in it.");

    /// <summary>The library's terms, and then any of the others that it lacks.</summary>
    public static Density[] WithAdded(FieldSample sample, IEnumerable<Expression> added)
    {
        FieldVariable[] variables = FieldVariable.All(sample.Grid);
        IEnumerable<Density> own = added.Select(term => Density.Of(term, variables));
        return [.. new DensityLibrary(sample).Terms().UnionBy(own, term => term.Formula)];
    }

    /// <summary>Accidents and approximations are many, so only a short one is listed.</summary>
    private static bool IsWorthAMention(TestedIntegral tested) =>
        tested.Objection is { Rule: var rule }
        && tested.Sum.Terms.Length <= (rule is "precision" ? 1 : MaxTermsOfAMention);

    private static string? Doubt(FieldSample sample, IntegralTest test) =>
        sample.NoiseShare > MaxNoise
            ? Invariant(
                $"The noise is {sample.NoiseShare:0%} of the field's size, and would hide a drift. Measure more precisely."
            )
        : test.KeepsShape
            ? "The field keeps its shape, so nearly every integral of it is steady. Record a run in which the shape changes, as where two waves meet."
        : null;

    private static string Summary(int count, FieldSample sample)
    {
        string found = count switch
        {
            0 =>
                "No integral of the field and its derivatives stays constant. If you expect a law, test its density with --check, or offer a term with --add-term.",
            1 => "One integral of the field stays constant. This is a lower bound.",
            _ => Invariant($"{count} independent integrals of the field stay constant. This is a lower bound."),
        };
        return sample.Grid.IsPeriodic ? found : $"{found} {AtTheEnds(count, sample)}";
    }

    private static string AtTheEnds(int count, FieldSample sample)
    {
        if (AreEndsAtRest(sample))
        {
            return "The field is at rest at the ends of the grid, and no wave crosses them.";
        }

        return count > 0
            ? "The field moves at the ends of the grid. No net amount of these crosses them, but another quantity may."
            : "The field moves at the ends of the grid, so a quantity that the equation conserves may cross them. Record the whole domain, up to closed walls.";
    }

    /// <summary>A fixed end may still let heat through, so the points beside it must rest too.</summary>
    private static bool AreEndsAtRest(FieldSample sample)
    {
        const double NoiseDeviations = 2;
        FieldGrid grid = sample.Grid;
        IEnumerable<int> ends =
            from axis in Enumerable.Range(0, grid.Axes.Length)
            where !grid.Axes[axis].IsPeriodic
            from start in grid.LineStarts(axis)
            from place in new[] { 0, 1, grid.Axes[axis].Points - 2, grid.Axes[axis].Points - 1 }
            select start + place * grid.Stride(axis);

        bool IsAtRest(int component, int point)
        {
            double limit = MaxMotionAtRest * sample.Sizes[component] + NoiseDeviations * sample.Noise[component];
            return sample.Pooled.All(series =>
                series.Column(component * grid.Points + point).PopulationStandardDeviation() <= limit
            );
        }

        return ends.All(point =>
            Enumerable.Range(0, grid.Components.Length).All(component => IsAtRest(component, point))
        );
    }
}
