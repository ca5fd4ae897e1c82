using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Finde.Core.Text;

/// <summary>
/// A YAML value with the place where it stands. An alias shares its anchor's node, so aliases never multiply memory.
/// </summary>
internal abstract record YamlNode(string Place)
{
    private const int MaxDepth = 8;

    /// <summary>The one document in the text, or null if there is none.</summary>
    /// <param name="place">Names a line, counted from 1, for messages.</param>
    public static YamlNode? Parse(string text, Func<long, string> place)
    {
        // Text pasted from a web page has non-breaking spaces.
        var parser = new Parser(new StringReader(text.Replace('\u00a0', ' ')));
        try
        {
            // The scanner looks ahead through opening brackets, in time that grows with the square of their number.
            RefuseDeepBrackets(text, place);
            parser.Consume<StreamStart>();
            if (!parser.TryConsume<DocumentStart>(out _))
            {
                return null;
            }

            YamlNode root = Read(parser, place, [], depth: 0);
            parser.Consume<DocumentEnd>();
            return parser.Accept<DocumentStart>(out DocumentStart? second)
                ? throw new InputException(
                    $"{place(second.Start.Line)}: a second YAML document begins here, and a file holds only one."
                )
                : root;
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            long line = (error as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1;
            string cause =
                error is YamlException
                    ? error.Message.Printable()
                    : "Check the brackets, quotes and indentation near here.";
            // The parser blames the value before the tab.
            int tabbed =
                1
                + Array.FindIndex(text.Split('\n'), one =>
                    one.TrimStart(' ').StartsWith('\t') && one.Trim().Length > 0
                );
            throw new InputException(
                tabbed > 0 && (tabbed <= line + 1 || cause.Contains("tab", StringComparison.Ordinal))
                    ? $"{place(tabbed)}: this line is indented with a tab, which is not valid YAML. Use spaces."
                    : $"{place(line)}: this is not valid YAML. {cause}"
            );
        }
    }

    public InputException Error(string cause) => new($"{Place}: {cause}");

    private static void RefuseDeepBrackets(string text, Func<long, string> place)
    {
        for (int at = 0, open = 0, line = 1; at < text.Length; at++)
        {
            line += text[at] == '\n' ? 1 : 0;
            open =
                text[at] is '[' or '{' ? open + 1
                : text[at] is ']' or '}' ? Math.Max(0, open - 1)
                : open;
            if (open > 100)
            {
                throw TooDeep(place(line));
            }
        }
    }

    private static InputException TooDeep(string place) =>
        new($"{place}: values are nested more than {MaxDepth} deep.");

    private static YamlNode Read(
        IParser parser,
        Func<long, string> place,
        Dictionary<AnchorName, YamlNode> anchors,
        int depth
    )
    {
        string here = place(parser.Current!.Start.Line);
        if (depth > MaxDepth)
        {
            throw TooDeep(here);
        }

        if (parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            return anchors.GetValueOrDefault(alias.Value)
                ?? throw new InputException(
                    $"{here}: no anchor {alias.Value.Value.Quoted()} stands before this alias."
                );
        }

        NodeEvent start = parser.Consume<NodeEvent>();
        List<YamlNode> children = [];
        while (start is not Scalar && !parser.TryConsume<SequenceEnd>(out _) && !parser.TryConsume<MappingEnd>(out _))
        {
            children.Add(Read(parser, place, anchors, depth + 1));
        }

        YamlNode node = start switch
        {
            Scalar scalar => new Text(here, scalar.Value.Trim()),
            SequenceStart => new Sequence(here, children),
            _ => new Mapping(
                here,
                [
                    .. children
                        .Chunk(2)
                        .Select(pair =>
                            (pair[0] as Text ?? throw pair[0].Error("a key must be a plain name."), pair[1])
                        ),
                ]
            ),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = node;
        }

        return node;
    }

    public sealed record Text(string Place, string Value) : YamlNode(Place);

    public sealed record Sequence(string Place, IReadOnlyList<YamlNode> Items) : YamlNode(Place);

    public sealed record Mapping(string Place, IReadOnlyList<(Text Key, YamlNode Value)> Entries) : YamlNode(Place);
}
