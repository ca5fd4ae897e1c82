using System.CommandLine;
using Finde.Client.Display;
using Finde.Core;
using Finde.Core.Text;
using Finde.Reports.Figures;

namespace Finde.Client.Commands;

/// <summary>The flags of a command that writes a page, and its figures as files.</summary>
internal sealed class PageOutput
{
    private readonly Option<string> _output = new("--output", "-o") { HelpName = "FILE" };
    private readonly Option<string> _figures = new("--figures")
    {
        HelpName = "DIR",
        Description = "Also save each figure there, as SVG and PNG.",
    };

    public PageOutput(Command command, string usualName)
    {
        _output.Description = $"The page to write. Default: {usualName}.html.";
        command.Add(_output);
        command.Add(_figures);
    }

    /// <summary>Where the page goes. Asking early refuses a bad place before the work.</summary>
    public string PathOf(ParseResult parsed, string usualName)
    {
        string path = parsed.GetValue(_output) ?? usualName + ".html";
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new InputException($"--output {path.Quoted()} must name a file, such as report.html.");
        }

        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new InputException($"--output {path.Quoted()}: there is no such folder.");
        }

        if (parsed.GetValue(_figures) is { } folder && (folder.Length == 0 || File.Exists(folder)))
        {
            throw new InputException($"--figures {folder.Quoted()} must name a folder.");
        }

        return path;
    }

    /// <summary>Returns the figures' files.</summary>
    public string[] Write(ParseResult parsed, string path, string page, IEnumerable<Figure> figures)
    {
        File.WriteAllText(path, page);
        if (parsed.GetValue(_figures) is not { } folder)
        {
            return [];
        }

        Directory.CreateDirectory(folder);
        return
        [
            .. figures.SelectMany(figure =>
            {
                string svg = Path.Join(folder, figure.Name + ".svg");
                string png = Path.Join(folder, figure.Name + ".png");
                File.WriteAllText(svg, FigureRenderer.Svg(figure));
                File.WriteAllBytes(png, Png.Of(figure));
                return new[] { svg, png };
            }),
        ];
    }
}
