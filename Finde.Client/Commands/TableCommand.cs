using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Reports.Tables;

namespace Finde.Client.Commands;

internal sealed class TableCommand : SweepViewCommand
{
    private readonly TableOutput _table;

    private readonly Option<bool> _trials = new("--trials")
    {
        Description = "A row for each trial. As csv or json, it has every setting and score.",
    };

    public TableCommand()
        : base(
            "table",
            "Print a sweep's table, with what has finished so far.",
            "table last --compare paper --format latex",
            TableOutput.Formats
        )
    {
        _table = new TableOutput(this);
        Add(_trials);
    }

    protected override async Task Show(ParseResult parsed, ISweepReader sweeps, string sweep)
    {
        if (!parsed.GetValue(_trials))
        {
            await _table.Print(parsed, Format(parsed), sweeps, sweep);
            return;
        }

        SweepReport report = await sweeps.Report(sweep);
        string text = Format(parsed) switch
        {
            "csv" => TrialRecords.Scores(report.Table).ToCsv(),
            "json" => TrialRecords.Scores(report.Table).ToJson(),
            "text" => string.Concat(Lines(report).Select(line => line + "\n")),
            _ => throw new InputException("--trials takes --format text, csv or json."),
        };
        await Console.Out.WriteAsync(text);
    }

    private static IEnumerable<string> Lines(SweepReport report)
    {
        static string[] Row(TrialRow row, PlannedTrial trial)
        {
            string vpt = row.State == TrialState.Finished ? $"{row.Vpt:0.000}" : row.State.Word();
            return [row.Id[..8], trial.Label, $"{row.OneStep:0.00e0}", vpt, $"{row.Validation?.Vpt:0.000}"];
        }

        IEnumerable<string[]> rows = report.Table.Cells.SelectMany(cell => cell.Trials).Zip(report.Plan.Trials, Row);
        return Columns.Fit(["Trial", "Model", "1-step", "VPT", "Validation VPT"], rows, Terminal.OutputWidth);
    }
}
