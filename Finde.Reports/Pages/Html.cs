using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace Finde.Reports.Pages;

/// <summary>
/// Markup, written as an interpolated string. Every value in it is escaped unless it is markup itself, so users' text
/// stays text.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder _text = new(literalLength + 8 * formattedCount);

    public static Html Empty => new(0, 0);

    /// <summary>
    /// For what Finde itself made: a style sheet, a script, or a drawing whose text is already escaped.
    /// </summary>
    public static Html Trusted(string markup)
    {
        Html html = Empty;
        html.AppendLiteral(markup);
        return html;
    }

    public static Html If(bool condition, Html markup) => condition ? markup : Empty;

    public void AppendLiteral(string markup) => _text.Append(markup);

    public void AppendFormatted(object? value, string? format = null)
    {
        switch (value)
        {
            case IEnumerable<Html> parts:
                foreach (Html part in parts)
                {
                    _text.Append(part._text).Append('\n');
                }

                break;
            case Html markup:
                _text.Append(markup._text);
                break;
            case IFormattable number:
                _text.Append(WebUtility.HtmlEncode(number.ToString(format, CultureInfo.InvariantCulture)));
                break;
            default:
                _text.Append(WebUtility.HtmlEncode(value?.ToString()));
                break;
        }
    }

    public override string ToString() => _text.ToString();
}
