using System.Data.Common;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Reports.Pages;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Finde.Silo.Pages;

/// <summary>The list of sweeps and each sweep's report, which update as trials run.</summary>
internal sealed class SweepPages(IGrainFactory grains, PageViewers viewers)
{
    /// <summary>The feeds serve these pages' own script, and may change with it.</summary>
    public const string Root = "/sweeps";
    public const string Feeds = "/sweeps/_live";

    public const string Dashboard = "/dashboard";

    private static readonly string Script = Resource.Text(typeof(SweepPages), "live.js");

    /// <summary>Rollouts compete with training, so a silo makes one page's at a time.</summary>
    private static readonly SemaphoreSlim Drawing = new(1);

    /// <summary>The page of a sweep, or the list of them, on the silo that has this dashboard.</summary>
    public static string Address(string dashboard, string? sweep = null) =>
        new Uri(new Uri(dashboard), sweep is null ? Root : $"{Root}/{sweep}").AbsoluteUri;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Root, () => Answer(async () => Whole("Sweeps", $"<h1>Sweeps</h1>{await Overview()}", "")));
        routes.MapGet(Feeds, () => Answer(async () => $"{await Overview()}"));
        Map(routes, Root + "/{id}", async (id, _) =>
        {
            // The progress is read first, so that a trial that ends in between brings an update.
            Html progress = await Progress(id);
            SweepReport report = await grains.Sweep(id).Report();
            Html waiting =
                $"""<section id="models"><p class="note">Drawing the loss curves and rollouts…</p></section>""";
            return Whole(
                report.Table.Name,
                new ReportPage(report).Body(progress, waiting),
                $" 'finde report {id}' writes the whole page."
            );
        });
        Map(routes, Feeds + "/{id}/progress", async (id, _) => $"{await Progress(id)}");
        Map(routes, Feeds + "/{id}/results", async (id, _) =>
        {
            var page = new ReportPage(await grains.Sweep(id).Report());
            return $"{page.Results()}{page.Record()}";
        });
        Map(routes, Feeds + "/{id}/models", Models);
        routes.MapGet(Feeds + "/{id}/activity", async (string id) =>
            Json.Write(await grains.Scheduler().Activity(id, since: null))
        );
    }

    private static string Whole(string title, Html body, string advice) =>
        Page.Render(
            title,
            $"""
            <nav><a href="{Root}">Sweeps</a><a href="{Dashboard}/">Dashboard</a></nav>
            <p id="alert" class="alert" data-gone="The silo does not answer. On a laptop it ends with the finde command.{advice}" hidden></p>
            {body}
            """,
            Script
        );

    private static async Task<IResult> Answer(Func<Task<string>> render)
    {
        try
        {
            return Results.Text(await render(), "text/html; charset=utf-8");
        }
        catch (InputException error)
        {
            return Results.Text(
                error.Message + "\n",
                "text/plain; charset=utf-8",
                statusCode: StatusCodes.Status404NotFound
            );
        }
        catch (Exception error)
            when (error
                    is OrleansException
                        or TimeoutException
                        or OperationCanceledException
                        or DbException
                        or StorageException
                        or NewerFormatException
            )
        {
            return Results.Text(
                $"The silo could not do that: {error.GetBaseException().Message.FirstLine()}\n",
                "text/plain; charset=utf-8",
                statusCode: StatusCodes.Status503ServiceUnavailable
            );
        }
    }

    /// <summary>The id is looked up first, since calling a grain by any name would activate one.</summary>
    private void Map(
        IEndpointRouteBuilder routes,
        string pattern,
        Func<string, CancellationToken, Task<string>> render
    ) =>
        routes.MapGet(pattern, (string id, CancellationToken cancellation) =>
            viewers.Track(() =>
                Answer(async () =>
                    await render(SweepId.Resolve(id, await grains.Catalog().List(), flags: ""), cancellation)
                )
            )
        );

    private async Task<Html> Overview() =>
        ProgressSection.OfAll(await grains.Statuses(), await grains.Scheduler().Nodes());

    private async Task<Html> Progress(string id) =>
        ProgressSection.Of(
            await grains.Sweep(id).Status(),
            await grains.Scheduler().Nodes(),
            await grains.Sweep(id).AwaitsVerdict()
        );

    private async Task<string> Models(string id, CancellationToken cancellation)
    {
        await Drawing.WaitAsync(cancellation);
        try
        {
            return ReportPage
                .Models(await grains.Figures(await grains.Sweep(id).Report()).Models(cancellation))
                .ToString();
        }
        finally
        {
            Drawing.Release();
        }
    }
}
