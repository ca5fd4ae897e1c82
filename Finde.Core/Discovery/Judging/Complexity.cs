using Finde.Core.Formulas;
using MathNet.Numerics;

namespace Finde.Core.Discovery.Judging;

/// <summary>How many ways a formula had to fit the data.</summary>
/// <param name="Terms">Its terms, and the constants inside them.</param>
/// <param name="FreeNumbers">How many different numbers it has, apart from 1.</param>
internal sealed record Complexity(int Terms, int FreeNumbers, bool IsLinear)
{
    /// <summary>So many functions of one column could be the series of any curve.</summary>
    private const int SeriesTerms = 3;

    /// <summary>About so many libraries are fitted in a discovery.</summary>
    private const int Libraries = 30;

    /// <summary>A network. It has far more numbers, but no rule tells apart more than these.</summary>
    public static Complexity Network { get; } = new(100, 100, IsLinear: false) { IsLearned = true };

    public bool IsLearned { get; private init; }

    /// <summary>Whether it has <see cref="SeriesTerms"/> or more functions of one column.</summary>
    public bool IsSeries { get; init; }

    /// <summary>The logarithm of the number of formulas of its length that it was the best of.</summary>
    public double LogChoices { get; init; }

    /// <summary>
    /// How much of the noise the fit may have taken up, in variances. It is Laurent and Massart's bound on the largest
    /// of e^<see cref="LogChoices"/> values of χ², each with a degree of freedom for every fitted number.
    /// </summary>
    public double Optimism => Terms - 1 + 2 * Math.Sqrt((Terms - 1) * LogChoices) + 2 * LogChoices;

    /// <param name="terms">Without their multipliers, so one that has several stands here several times.</param>
    /// <param name="constants">Those that were fitted inside the terms.</param>
    /// <param name="librarySize">How many terms these were picked from.</param>
    public static Complexity Of(Expression[] terms, double[] weights, int constants, int librarySize)
    {
        int sizes = weights.Select(Math.Abs).Distinct().Count();
        IEnumerable<Expression> curves = terms
            .Distinct()
            .Where(term => !term.IsLinear && term.Variables().Distinct().Count() == 1);

        // A weight that is a sum of monomials can follow any curve in the parameters, and each is as free as a number.
        int repeats = terms.Length - terms.Distinct().Count();
        bool isLinear = (sizes == 1 || repeats == 0) && terms.All(term => term.IsLinear);
        return new(terms.Length + constants, sizes - 1 + constants + repeats, isLinear)
        {
            IsSeries = curves.CountBy(term => term.Variables().First()).Any(column => column.Value >= SeriesTerms),
            LogChoices =
                Math.Log(Libraries) + SpecialFunctions.BinomialLn(Math.Max(librarySize, terms.Length), terms.Length),
        };
    }
}
