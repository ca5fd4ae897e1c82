using Finde.Core.Data;

namespace Finde.Reports.Figures;

/// <summary>
/// The truth, or what a model makes of its first state. A model that broke down has fewer states than the truth.
/// </summary>
internal sealed record Rollout(string Title, string Colour, Series Series)
{
    public IEnumerable<double> Each(Func<ReadOnlySpan<double>, double> value) =>
        Enumerable.Range(0, Series.Steps + 1).Select(step => value(Series[step]));
}
