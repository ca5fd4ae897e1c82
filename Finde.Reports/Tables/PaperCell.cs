using System.Globalization;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;

namespace Finde.Reports.Tables;

/// <summary>A cell of the paper's Tables 3 and A2 to A4, in plain values.</summary>
/// <param name="OneStepAbove">Where the paper gives only a bound for the 1-step error, that bound.</param>
internal sealed record PaperCell(Summary OneStep, Summary Vpt, double? OneStepAbove, bool SomeTrialsFailed)
{
    private static readonly Lazy<Dictionary<string, PaperCell>> Table = new(Read);

    public static PaperCell? For(Cell cell) =>
        Table.Value.GetValueOrDefault(
            FormattableString.Invariant(
                $"{cell.Dataset},{cell.Base.Word()},{cell.Variant.Word()},{cell.K},{cell.Known},{cell.EvaluateOn.Word()}"
            )
        );

    private static Dictionary<string, PaperCell> Read()
    {
        static double? Number(string text) =>
            text.Length == 0 ? null : double.Parse(text, CultureInfo.InvariantCulture);
        static double? Nano(string text) =>
            text.Length == 0
                ? null
                : (double)(decimal.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture) / 1_000_000_000);

        // The columns are the six of the key, the 1-step error and the VPT each with its deviation, and the mark of
        // failures.
        static PaperCell Parse(string[] row)
        {
            double? bound = row[6] is ['>', .. var above] ? Nano(above) : null;
            Summary oneStep = bound is null ? new(Nano(row[6]), Nano(row[7])) : new(null, null);
            return new PaperCell(
                oneStep,
                new(Number(row[8]), Number(row[9])),
                bound,
                SomeTrialsFailed: row[10] == "yes"
            );
        }

        string[] lines = Resource.Text(typeof(PaperCell), "PaperTables.csv").TrimEnd().Split('\n');
        return lines.Skip(1).Select(line => line.Split(',')).ToDictionary(row => string.Join(',', row[..6]), Parse);
    }
}
