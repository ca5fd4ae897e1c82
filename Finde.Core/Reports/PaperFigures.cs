using System.Globalization;
using Finde.Core.Sweeps;

namespace Finde.Core.Reports;

/// <summary>A cell of the paper's Table 3, in plain values.</summary>
/// <param name="OneStepAbove">Where the paper gives only a bound for the 1-step error, that bound.</param>
internal sealed record PaperFigures(Summary OneStep, Summary Vpt, double? OneStepAbove, bool SomeTrialsFailed)
{
    private static readonly Lazy<Dictionary<string, PaperFigures>> Table = new(Read);

    public static PaperFigures? For(Cell cell) => Table.Value.GetValueOrDefault(FormattableString.Invariant($"{cell.Dataset},{cell.Base.Word()},{cell.Variant.Word()},{cell.K}"));

    private static Dictionary<string, PaperFigures> Read()
    {
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        static double Nano(string text) => (double)(decimal.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture) / 1_000_000_000);

        using var reader = new StreamReader(typeof(PaperFigures).Assembly.GetManifestResourceStream("PaperTable3.csv")!);
        return reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Skip(1).Select(line => line.Split(',')).ToDictionary(
            row => string.Join(',', row[..4]),
            row => new PaperFigures(
                row[4] is ['>', ..] ? new(null, null) : new(Nano(row[4]), Nano(row[5])),
                new(Number(row[6]), Number(row[7])),
                row[4] is ['>', .. var bound] ? Nano(bound) : null,
                row[8] == "yes"));
    }
}
