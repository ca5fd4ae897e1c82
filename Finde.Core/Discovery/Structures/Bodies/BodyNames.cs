using System.Text.RegularExpressions;
using Finde.Core.Data;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>
/// Recognises bodies by their columns' names. Names that differ only in x, y and z make a vector, and a vector whose
/// name is another's with a word such as v or dot is that one's rate.
/// </summary>
internal static partial class BodyNames
{
    /// <summary>On a line, two bodies are as likely to be the two coordinates of one.</summary>
    private const int MinOnALine = 3;

    private static readonly string[] PositionWords = ["q", "r", "pos", "position", "positions", "coord"];
    private static readonly string[] VelocityWords = ["v", "u", "vel", "velocity", "velocities", "dot", "d"];
    private static readonly string[] MomentumWords = ["p", "mom", "momentum", "momenta"];
    private static readonly string[] OtherWords = ["a", "acc", "accel", "acceleration", "f", "force"];

    /// <returns>Null if the names show no two bodies.</returns>
    public static BodyLayout? Recognise(IReadOnlyList<string> columns)
    {
        string[] symbols = ColumnNames.Symbols(columns);
        Vector[] vectors = [.. Vectors(symbols)];
        if (vectors.Length == 0)
        {
            return WithRates([.. Scalars(symbols)], "x") is { Bodies.Length: >= MinOnALine } line ? line : null;
        }

        // A body that lacks a coordinate is left out.
        IGrouping<string, Vector> whole = vectors.GroupBy(vector => vector.Axes).MaxBy(group => group.Count())!;
        BodyLayout layout = WithRates([.. whole], whole.Key) ?? PositionsAlone([.. whole], whole.Key);
        return layout.Bodies.Length > 1 ? layout : null;
    }

    private static IEnumerable<Vector> Vectors(string[] symbols)
    {
        Dictionary<string, int> columnOf = symbols
            .Index()
            .DistinctBy(s => s.Item)
            .ToDictionary(s => s.Item, s => s.Index);
        HashSet<int> taken = [];
        foreach ((int column, string symbol) in symbols.Index())
        {
            for (int at = symbol.Length - 1; at >= 0 && !taken.Contains(column); at--)
            {
                if (symbol[at] is not ('x' or 'y' or 'z' or 'X' or 'Y' or 'Z'))
                {
                    continue;
                }

                string Spelled(string letters) => symbol[..at] + letters + symbol[(at + 1)..];
                int With(int letter) =>
                    columnOf.GetValueOrDefault(
                        Spelled($"{(char)(char.IsUpper(symbol[at]) ? letter - 'a' + 'A' : letter)}"),
                        -1
                    );

                string axes = string.Concat("xyz".Where(axis => With(axis) >= 0));
                if (axes.Length > 1)
                {
                    int[] own = [.. axes.Select(axis => With(axis))];
                    taken.UnionWith(own);
                    yield return new(Words(Spelled("_")), axes, own);

                    // The velocity of x, y, z is often u, v, w.
                    int[] rates = [.. axes.Select(axis => With(axis - 'x' + 'u'))];
                    if (!rates.Contains(-1))
                    {
                        yield return new(Words(Spelled("_vel_")), axes, rates);
                    }
                }
            }
        }
    }

    /// <summary>Numbered coordinates on a line, such as q1 and p1, or x1 and vx1.</summary>
    private static IEnumerable<Vector> Scalars(string[] symbols) =>
        from symbol in symbols.Index()
        where OnALine().IsMatch(symbol.Item)
        select new Vector(Words(symbol.Item.Replace('x', '_')), "x", [symbol.Index]);

    private static BodyLayout? WithRates(Vector[] vectors, string axes)
    {
        BodyLayout Paired(string[] rateWords)
        {
            ILookup<string?, Vector> rates = vectors.ToLookup(vector => vector.Without(rateWords));
            IEnumerable<Body> bodies =
                from position in vectors
                from rate in rates[position.Name]
                    .Concat(rates[position.Without(PositionWords) ?? position.Name])
                    .Take(1)
                select new Body(position.Without(PositionWords) ?? position.Name, position.Columns, rate.Columns);
            return new([.. bodies], axes, rateWords == MomentumWords);
        }

        // Markers may be named so that a few look like rates by chance. Accelerations and forces may stand beside.
        const int MaxVectorsPerBody = 4;
        return new[] { VelocityWords, MomentumWords }
            .Select(Paired)
            .FirstOrDefault(layout => MaxVectorsPerBody * layout.Bodies.Length >= Math.Max(1, vectors.Length));
    }

    private static BodyLayout PositionsAlone(Vector[] vectors, string axes)
    {
        HashSet<string?> names = [.. vectors.Select(vector => vector.Name)];
        IEnumerable<Vector> positions = vectors.Where(vector => !names.Contains(vector.Without(OtherWords)));
        return new([.. positions.Select(vector => new Body(vector.Name, vector.Columns, []))], axes, false);
    }

    private static string[] Words(string name) => [.. Word().Matches(name).Select(word => word.Value)];

    [GeneratedRegex(@"\d+|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^([xq]|[vp]x?)_?\d+(_dot)?$")]
    private static partial Regex OnALine();

    /// <param name="Words">Of its columns' names, without the axis.</param>
    private sealed record Vector(string[] Words, string Axes, int[] Columns)
    {
        public string Name => string.Join('_', Words);

        /// <summary>Its name less one of these words, or null if it has none of them.</summary>
        public string? Without(string[] choices)
        {
            int at = Array.FindIndex(Words, word => choices.Contains(word, StringComparer.OrdinalIgnoreCase));
            return at < 0 ? null : string.Join('_', Words.Where((word, index) => index != at && word != "dt"));
        }
    }
}
