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

    private readonly Option<bool> _candidates = new("--candidates")
    {
        Description = "A row for each candidate of a search. As csv or json, it has the scores at every rung.",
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
        Add(_candidates);
    }

    protected override async Task Show(ParseResult parsed, ISweepReader sweeps, string sweep)
    {
        string format = Format(parsed);
        switch (parsed.GetValue(_trials), parsed.GetValue(_candidates))
        {
            case (true, true):
                throw new InputException("Give --trials or --candidates, not both.");
            case (true, false):
                SweepReport report = await sweeps.Report(sweep);
                await PrintRows(_trials, format, TrialRecords.Scores(report.Table), Lines(report));
                break;
            case (false, true):
                SweepTable table = await Searched(sweeps, sweep);
                await PrintRows(_candidates, format, CandidateRecords.Of(table), CandidateView.Lines(table));
                break;
            default:
                await _table.Print(parsed, format, sweeps, sweep);
                break;
        }
    }

    private static async Task<SweepTable> Searched(ISweepReader sweeps, string sweep)
    {
        SweepTable table = await sweeps.Table(sweep);
        return table.Cells.Any(cell => cell.Search is not null)
            ? table
            : throw new InputException($"The sweep {sweep} has no search, and so no candidates. Try --trials.");
    }

    private static Task PrintRows(Option flag, string format, Records records, IEnumerable<string> lines)
    {
        string text = format switch
        {
            "csv" => records.ToCsv(),
            "json" => records.ToJson(),
            "text" => string.Concat(lines.Select(line => line + "\n")),
            _ => throw new InputException($"{flag.Name} takes --format text, csv or json."),
        };
        return Console.Out.WriteAsync(text);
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
