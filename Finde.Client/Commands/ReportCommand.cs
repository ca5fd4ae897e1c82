using System.CommandLine;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core.Discovery;
using Finde.Grains;
using Finde.Reports.Figures;
using Finde.Reports.Pages;
using Finde.Silo.Pages;

namespace Finde.Client.Commands;

internal sealed class ReportCommand : SweepCommand
{
    private readonly PageOutput _page;
    private readonly TableOutput _table;

    public ReportCommand()
        : base("report", "Write a sweep as one page, with figures.", "report last -o report.html --figures figures") =>
        (_page, _table) = (new PageOutput(this, "ID"), new TableOutput(this));

    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        string sweep,
        CancellationToken cancellation
    )
    {
        string path = _page.PathOf(parsed, sweep);
        SweepReport report = await session.Call(grains => grains.Sweep(sweep).Report());
        FigureGroup[] models = await session.Call(grains => grains.Figures(report).Models(cancellation));
        string[] figures = _page.Write(
            parsed,
            path,
            new ReportPage(report, _table.Compares(parsed)).Render(models),
            [
                .. report.Verdict is null ? [] : TraceFigures.Draw(report.Verdict),
                .. SweepFigures.Scores(report).Concat(models).SelectMany(group => group.Figures),
                .. SearchFigures.Of(report).SelectMany(search => search.Figures),
            ]
        );
        Print(
            parsed,
            new
            {
                sweep,
                report = path,
                figures,
            },
            _ => [path, .. figures]
        );
        return ExitCode.Done;
    }
}
