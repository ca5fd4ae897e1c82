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

        return Resource
            .Text(typeof(PaperCell), "PaperTables.csv")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(
                row => string.Join(',', row[..6]),
                row => new PaperCell(
                    row[6] is ['>', ..] ? new(null, null) : new(Nano(row[6]), Nano(row[7])),
                    new(Number(row[8]), Number(row[9])),
                    row[6] is ['>', .. var bound] ? Nano(bound) : null,
                    row[10] == "yes"
                )
            );
    }
}
