using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// Tries every way to give each of a few terms one simple monomial. Terms that hold two laws, as a rigid body's three squares
/// do, have no weights of their own at a setting, and only the right monomials single one law out.
/// </summary>
/// <param name="values">Of the monomials, [monomial][setting], the simplest first.</param>
/// <param name="costs">Of the monomials.</param>
internal sealed class MultiplierEnumeration(double[][] values, double[] costs)
{
    public const int MaxTerms = 4;

    /// <summary>This bounds the time.</summary>
    private const int MaxAssignments = 40_000;

    /// <summary>Noise alone makes the residuals of true laws differ by up to this factor.</summary>
    private const double AsGood = 3;

    /// <summary>For each of the assignments that fit best, the simplest first, every term's monomial.</summary>
    /// <param name="tolerance">The share of a term that a sum may leave, where there is no noise.</param>
    public IEnumerable<int[]> Run(SettingGram[] settings, double tolerance)
    {
        int terms = settings[0].Gram.Size;
        int choices = Math.Min(values.Length, (int)Math.Pow(MaxAssignments, 1.0 / terms));
        SymmetricMatrix gram = Products(settings, terms, choices);
        int[] Assignment(int number) =>
            [.. Enumerable.Range(0, terms).Select(term => number / (int)Math.Pow(choices, term) % choices)];

        double Residual(int[] monomials)
        {
            int[] products = [.. monomials.Select((monomial, term) => term * choices + monomial)];
            AnchoredFit? fit = AnchoredFit.Of(gram, products);
            double size = products
                .Select((product, i) => Math.Pow(fit?.Weights[i] ?? 0, 2) * gram[product][product])
                .Sum();
            return fit is null ? double.PositiveInfinity : fit.Residual / size + tolerance * tolerance;
        }

        int[][] all = [.. Enumerable.Range(0, (int)Math.Pow(choices, terms)).Select(Assignment)];
        double[] residuals = Array.ConvertAll(all, Residual);
        double limit = AsGood * residuals.Min();
        return all.Where((_, index) => residuals[index] <= limit)
            .OrderBy(monomials => monomials.Sum(monomial => costs[monomial]));
    }

    /// <summary>The Gram matrix of every term times every monomial, over all settings.</summary>
    private SymmetricMatrix Products(SettingGram[] settings, int terms, int choices)
    {
        double[][] scaled =
        [
            .. values
                .Take(choices)
                .Select(monomial => Array.ConvertAll(monomial, value => value / Spans.Norm(monomial))),
        ];
        var gram = new SymmetricMatrix(terms * choices);
        for (int i = 0; i < gram.Size; i++)
        {
            for (int j = 0; j < gram.Size; j++)
            {
                for (int setting = 0; setting < settings.Length; setting++)
                {
                    gram[i][j] +=
                        scaled[i % choices][setting]
                        * scaled[j % choices][setting]
                        * settings[setting].Gram[i / choices][j / choices];
                }
            }
        }

        return gram;
    }
}
