using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Families;

internal static class TermFamilies
{
    public static IReadOnlyList<ITermFamily> All { get; } =
    [
        new AddedTerms(),
        new Logarithms(),
        new PolynomialTerms(),
        new ColumnFunctions(),
        new DifferenceFunctions(),
        new DistanceFunctions(),
        new AngleFunctions(),
        new InnerParameters(),
        new WeighedBodies(),
    ];

    /// <summary>The libraries of all the families that suit the data.</summary>
    public static IEnumerable<Expression[]> Libraries(TermBuilder terms)
    {
        bool isOneArc = terms.Data.Motion is { IsOneCurve: true, IsRecurrent: false };
        return Libraries(All.Where(family => family.SuitsOneArc || !isOneArc), terms);
    }

    /// <summary>Each with the user's terms. Those that are too large, or repeat another, are left out.</summary>
    public static IEnumerable<Expression[]> Libraries(IEnumerable<ITermFamily> families, TermBuilder terms) =>
        families
            .SelectMany(family => family.Libraries(terms))
            .Select(library => library.Distinct().Take(TermBuilder.MaxTerms + 1).ToArray())
            .Where(library => library.Length is > 0 and <= TermBuilder.MaxTerms)
            .DistinctBy(library => (library.Length, library.Sum(term => (long)term.GetHashCode())))
            .Select(library => library.Union(terms.Added).ToArray());
}
