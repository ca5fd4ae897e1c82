namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// Picks terms that have a constant sum at every setting of the parameters, with other weights at each. It is simultaneous
/// orthogonal matching pursuit (Tropp, Gilbert and Strauss, 2006), followed by elimination.
/// </summary>
/// <param name="tolerance">The share of the anchor that may be left, where there is no noise.</param>
internal sealed class SharedTerms(SettingGram[] settings, int[] costs, double tolerance)
{
    private const int MaxTerms = 14;

    /// <summary>A term has a weight at each setting, and must lower χ² by this much for each. Noise alone gives 1.</summary>
    private const double MinGainPerSetting = 4;

    /// <summary>A sum that leaves more than this share of the anchor's square is no law, whatever the noise.</summary>
    private const double MaxResidual = 0.03;

    /// <summary>A term's gain counts less by this share for each unit of its cost, so that the simpler wins a near tie.</summary>
    private const double SharePerCost = 0.01;

    private double MinGain => MinGainPerSetting * settings.Length + SparseRegression.MinSignificance;

    /// <returns>The anchor and the terms that cancel it. Null if none do.</returns>
    public int[]? Around(int anchor)
    {
        ForwardSelection[] fits = [.. settings.Select(setting => new ForwardSelection(setting.Gram, anchor))];
        double[] floors = Floors(anchor);
        List<int> terms = [anchor];

        double Gain(int term)
        {
            double gain = 0;
            for (int i = 0; i < fits.Length; i++)
            {
                double left = Math.Max(0, fits[i].Left(anchor));
                double after = fits[i].CanAdd(term) ? Math.Max(0, left - fits[i].Gain(term)) : left;
                gain += settings[i].DegreesOfFreedom * Math.Log((left + floors[i]) / (after + floors[i]));
            }

            return gain * (1 - SharePerCost * costs[term]);
        }

        int most = Math.Min(MaxTerms, settings.Min(setting => setting.DegreesOfFreedom) / 2);
        while (
            terms.Count < most && Enumerable.Range(0, costs.Length).MaxBy(Gain) is int next && Gain(next) > MinGain / 2
        )
        {
            terms.Add(next);
            Array.ForEach(Array.FindAll(fits, fit => fit.CanAdd(next)), fit => fit.Add(next));
        }

        double residual = fits.Sum(fit => fit.Left(anchor)) / settings.Sum(setting => setting.Gram[anchor][anchor]);
        return residual < MaxResidual ? Pruned([.. terms], floors) : null;
    }

    private double[] Floors(int anchor) =>
        [.. settings.Select(setting => tolerance * tolerance * setting.Gram[anchor][anchor] + double.Epsilon)];

    private int[]? Pruned(int[] terms, double[] floors)
    {
        while (terms.Length > 1)
        {
            AnchoredFit?[] fits = [.. settings.Select(setting => AnchoredFit.Of(setting.Gram, terms))];
            if (fits.Contains(null))
            {
                return null;
            }

            double LossAt(int setting, int position)
            {
                AnchoredFit fit = fits[setting]!;
                double growth = 1 + fit.Rise(position) / (fit.Residual + floors[setting]);
                return settings[setting].DegreesOfFreedom * Math.Log(growth);
            }

            double Loss(int position) => Enumerable.Range(0, settings.Length).Sum(setting => LossAt(setting, position));

            int weakest = Enumerable
                .Range(1, terms.Length - 1)
                .MinBy(position => (Loss(position) + settings.Length) / costs[terms[position]]);
            if (Loss(weakest) > MinGain)
            {
                return terms;
            }

            terms = [.. terms[..weakest], .. terms[(weakest + 1)..]];
        }

        return null;
    }
}
