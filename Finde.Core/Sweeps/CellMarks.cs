using Finde.Core.Models;

namespace Finde.Core.Sweeps;

/// <summary>
/// Marks the best of some cells that have the same data and base model, and those that beat the base model.
/// </summary>
internal static class CellMarks
{
    public static IEnumerable<Cell> Apply(Cell[] rivals)
    {
        var baselines = new Baselines([.. rivals.Where(cell => cell.Variant == Variant.Base)]);
        double? leastError = rivals.Max(cell => Measure.OneStep.Merit(cell.Selection));
        double? longestVpt = rivals.Max(cell => Measure.Vpt.Merit(cell.Selection));
        foreach (Cell cell in rivals)
        {
            Cell? baseline = cell.Variant == Variant.Base ? null : baselines.Of(cell);

            CellScore Marked(CellScore score, Measure measure, double? best) =>
                score with
                {
                    Best = rivals.Length > 1 && measure.Merit(cell.Selection) >= best,
                    BeatsBase = baseline is not null && measure.Beats(cell, baseline),
                };

            yield return cell with
            {
                OneStep = Marked(cell.OneStep, Measure.OneStep, leastError),
                Vpt = Marked(cell.Vpt, Measure.Vpt, longestVpt),
            };
        }
    }

    /// <summary>
    /// Finds the base cell with a cell's further settings. A base model has no value on the axes that it ignores.
    /// </summary>
    private sealed class Baselines(Cell[] bases)
    {
        private readonly ILookup<string, Cell> _byAxes = bases.ToLookup(cell => Key(cell, cell.Axes.Keys));

        private readonly string[][] _axisSets =
        [
            .. bases
                .Select(cell => cell.Axes.Keys.ToArray())
                .DistinctBy(names => string.Join(' ', names))
                .OrderByDescending(names => names.Length),
        ];

        public Cell? Of(Cell cell) =>
            bases is [var only] ? only : _axisSets.SelectMany(names => _byAxes[Key(cell, names)]).FirstOrDefault();

        private static string Key(Cell cell, IEnumerable<string> axes) =>
            string.Join('\n', axes.Select(name => $"{name}={cell.Axes.GetValueOrDefault(name)}"));
    }
}
