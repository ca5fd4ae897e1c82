using System.CommandLine;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Data;
using Finde.Core.Text;

namespace Finde.Client.Commands;

internal sealed class InspectCommand : FindeCommand
{
    private readonly DataFlags _data;

    public InspectCommand()
        : base(
            "inspect",
            "Show how files of measurements are read.",
            "inspect swing.csv --time t --state angle,rate"
        ) => _data = new DataFlags(this);

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        Measurements data = await _data.Read(parsed, cancellation);
        Trajectories all = data.Trajectories;
        var checks = new DataChecks(data);
        (double[] mean, double[] deviation) = all.Moments();
        IEnumerable<double> Values(int column) =>
            all.Series.SelectMany(series => Enumerable.Range(0, series.Steps + 1).Select(step => series[step][column]));
        var reading = new
        {
            series = all.Series.Count,
            rows = checks.Rows,
            time = data.TimeColumn,
            state = data.Columns,
            step = new
            {
                median = all.MedianStep(),
                min = all.Series.Min(series => series.Intervals.Min()),
                max = all.Series.Max(series => series.Intervals.Max()),
            },
            warnings = data.Warnings.Concat(checks.Warnings()).ToArray(),
            layout = data.Layout,
            columns = data
                .Columns.Select(
                    (name, i) =>
                        new
                        {
                            name,
                            min = Values(i).Min(),
                            max = Values(i).Max(),
                            mean = mean[i],
                            std = deviation[i],
                            noise = checks.NoiseShares[i],
                        }
                )
                .ToArray(),
        };
        int shortest = all.Series.Min(series => series.Steps) + 1;
        int longest = all.Series.Max(series => series.Steps) + 1;
        Print(parsed, reading, _ =>
            [
                $"Read as {data.Layout}: {reading.rows} rows in {reading.series} series{(reading.series == 1 ? "" : shortest == longest ? $" of {longest}" : $" of {shortest} to {longest}")}.",
                $"Time: {reading.time ?? "no column"}, in steps of {reading.step.median:g4}{(reading.step.max > 1.001 * reading.step.min ? $" (from {reading.step.min:g4} to {reading.step.max:g4})" : "")}.",
                "",
                .. Columns.Align(
                    reading
                        .columns.Select(c =>
                            new[] { c.name, $"{c.min:g4}", $"{c.max:g4}", $"{c.std:g3}", Humanize.Percent(c.noise) }
                        )
                        .Prepend(["State", "Least", "Greatest", "Deviation", "Noise"])
                ),
                .. reading.warnings.SelectMany(warning => Terminal.Wrap($"Warning: {warning}").Prepend("")),
            ]
        );
        return ExitCode.Done;
    }
}
