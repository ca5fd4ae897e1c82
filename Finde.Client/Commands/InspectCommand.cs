using System.CommandLine;
using System.Text.Json.Serialization;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Data;
using Finde.Core.Text;

namespace Finde.Client.Commands;

internal sealed class InspectCommand : FindeCommand
{
    /// <summary>Steps that differ by less would look the same at the four digits that are printed.</summary>
    private const double UnevenRatio = 1.001;

    private readonly DataFlags _data;

    public InspectCommand()
        : base(
            "inspect",
            "Show how files of measurements are read.",
            "inspect swing.csv --time t --state angle,rate"
        ) => _data = new DataFlags(this);

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        Print(parsed, Describe(await _data.Read(parsed, cancellation)), Lines);
        return ExitCode.Done;
    }

    private static Reading Describe(Measurements data)
    {
        Trajectories all = data.Trajectories;
        var checks = new DataChecks(data);
        (double[] mean, double[] deviation) = all.Moments();

        ColumnSummary Summarize(string name, int i)
        {
            IEnumerable<double> values = all.Series.SelectMany(series => series.Column(i));
            return new(name, values.Min(), values.Max(), mean[i], deviation[i], checks.NoiseShares[i]);
        }

        IEnumerable<double> intervals = all.Series.SelectMany(series => series.Intervals);
        var step = new StepSummary(all.MedianStep(), intervals.Min(), intervals.Max());
        string[] warnings = [.. data.Warnings, .. checks.Warnings()];
        ColumnSummary[] columns = [.. data.Columns.Select(Summarize)];
        return new(all.Series.Count, all.Rows, data.TimeColumn, data.Columns, step, warnings, data.Layout, columns)
        {
            Lengths = (all.Series.Min(series => series.Steps) + 1, all.Series.Max(series => series.Steps) + 1),
        };
    }

    private static IEnumerable<string> Lines(Reading reading)
    {
        static string[] Row(ColumnSummary column) =>
            [column.Name, $"{column.Min:g4}", $"{column.Max:g4}", $"{column.Std:g3}", Humanize.Percent(column.Noise)];

        (int shortest, int longest) = reading.Lengths;
        string lengths = shortest == longest ? $" of {longest}" : $" of {shortest} to {longest}";
        StepSummary step = reading.Step;
        string range = step.Max > UnevenRatio * step.Min ? $" (from {step.Min:g4} to {step.Max:g4})" : "";
        return
        [
            $"Read as {reading.Layout}: {reading.Rows} rows in {reading.Series} "
                + $"series{(reading.Series == 1 ? "" : lengths)}.",
            $"Time: {reading.Time ?? "no column"}, in steps of {step.Median:g4}{range}.",
            "",
            .. Columns.Align(reading.Columns.Select(Row).Prepend(["State", "Least", "Greatest", "Deviation", "Noise"])),
            .. reading.Warnings.SelectMany(warning => Terminal.Wrap($"Warning: {warning}").Prepend("")),
        ];
    }

    /// <summary>The JSON that the command prints.</summary>
    private sealed record Reading(
        int Series,
        int Rows,
        string? Time,
        IReadOnlyList<string> State,
        StepSummary Step,
        string[] Warnings,
        string Layout,
        ColumnSummary[] Columns
    )
    {
        [JsonIgnore]
        public (int Shortest, int Longest) Lengths { get; init; }
    }

    private sealed record StepSummary(double Median, double Min, double Max);

    private sealed record ColumnSummary(string Name, double Min, double Max, double Mean, double Std, double Noise);
}
