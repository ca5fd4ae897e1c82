using Finde.Core.Discovery.Families;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>The Gram matrix of some terms' residuals, in the series of one setting of the parameters.</summary>
internal sealed record SettingGram(SymmetricMatrix Gram, int DegreesOfFreedom);

/// <param name="Residuals">[setting][block], divided by their length over all blocks.</param>
/// <param name="Length">That length.</param>
internal sealed record SettingTerm(double[][] Residuals, double Length);

/// <summary>Blocks, grouped by the setting of the parameters in their series.</summary>
internal sealed class SettingBlocks(Blocks blocks, int[] parameters)
{
    /// <summary>This bounds the time. The settings with the most blocks are kept.</summary>
    private const int MaxSettings = 24;

    /// <summary>With fewer, a setting cannot measure the weights of even a short sum.</summary>
    private const int MinDegreesOfFreedom = 8;

    private readonly (int FirstSeries, int[] Blocks, int DegreesOfFreedom)[] _settings =
    [
        .. (
            from series in blocks.Table.Settings(parameters)
            let own = blocks.Of(series)
            where own.DegreesOfFreedom >= MinDegreesOfFreedom
            orderby own.DegreesOfFreedom descending
            select (series[0], own.Blocks, own.DegreesOfFreedom)
        ).Take(MaxSettings),
    ];

    public int Count => _settings.Length;

    /// <summary>Its value at each setting.</summary>
    public double[] Values(Monomial monomial) =>
        Array.ConvertAll(_settings, setting => monomial.Value(blocks.Table.Series[setting.FirstSeries][0]));

    /// <param name="residuals">Of a term, on all blocks.</param>
    /// <returns>Null for a term that is undefined or constant.</returns>
    public SettingTerm? Split(double[] residuals)
    {
        double length = Spans.Norm(residuals);
        double[] Scaled(int[] own) => Array.ConvertAll(own, block => residuals[block] / length);

        return length > 0 && double.IsFinite(length)
            ? new([.. _settings.Select(setting => Scaled(setting.Blocks))], length)
            : null;
    }

    public SettingGram[] Grams(SettingTerm[] terms)
    {
        SymmetricMatrix Gram(int setting) => SymmetricMatrix.Gram([.. terms.Select(term => term.Residuals[setting])]);

        return [.. _settings.Select((setting, index) => new SettingGram(Gram(index), setting.DegreesOfFreedom))];
    }
}
