using System.Security.Cryptography;
using System.Text;
using Finde.Core.Text;
using Finde.Reports.Figures;

namespace Finde.Reports.Pages;

/// <summary>A whole page that needs no other file, and the parts that all pages share.</summary>
internal static class Page
{
    private static readonly string Style = Resource.Text(typeof(Page), "page.css");

    /// <summary>
    /// Its policy lets the browser run <paramref name="script"/> alone, and fetch nothing but what that asks of the
    /// page's own server.
    /// </summary>
    public static string Render(string title, Html body, string? script = null)
    {
        string policy =
            "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"
            + (
                script is null
                    ? ""
                    : "; connect-src 'self'; script-src "
                        + $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'"
            );
        Html page = $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title} · Finde</title>
            <link rel="icon" href="data:,">
            <style>{Html.Trusted(Style)}</style>
            </head>
            <body>
            {body}
            {Html.If(script is not null, $"<script>{Html.Trusted(script ?? "")}</script>")}
            </body>
            </html>

            """;
        return page.ToString();
    }

    public static Html Show(Figure figure) =>
        $"""<figure id="{figure.Name}">{Html.Trusted(FigureRenderer.Svg(figure))}<figcaption>{figure.Caption}</figcaption></figure>""";

    public static Html Note(string text) => $"""<p class="note">{text}</p>""";

    /// <summary>A plain table. A value is text unless it is <see cref="Html"/>.</summary>
    public static Html Table(string[] headings, IEnumerable<object?[]> rows)
    {
        static Html Row(object?[] row) => $"<tr>{row.Select(Html (value) => $"<td>{value}</td>")}</tr>";

        IEnumerable<Html> head = headings.Select(Html (heading) => $"<th>{heading}</th>");
        return $"""
            <div class="wide"><table><thead><tr>{head}</tr></thead>
            <tbody>{rows.Select(Row)}</tbody></table></div>
            """;
    }
}
