using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Frames;

/// <summary>
/// An .xyz trajectory. Each frame is the number of atoms, a comment, and a line for each atom. In extended xyz, the comment
/// names the columns and gives the cell.
/// </summary>
internal sealed partial class XyzFrames(FrameReader reader)
{
    private const int Axes = 3;

    /// <summary>A table may begin with its number of rows too, so the name, the comment or a second frame must agree.</summary>
    public static bool Matches(string path, string[] top) =>
        top is [var first, var comment, var atom, ..]
        && int.TryParse(first, out int atoms)
        && atoms > 0
        && FrameReader.Split(atom).Length > Axes
        && (
            Extension().IsMatch(path)
            || comment.Contains("Properties=", StringComparison.OrdinalIgnoreCase)
            || (
                !Dialect.Spaces.IsNumber(FrameReader.Split(atom)[0])
                && FrameReader.Split(atom)[0].All(char.IsLetterOrDigit)
                && top.Skip(2).Skip(atoms).FirstOrDefault()?.Trim() == first.Trim()
            )
        );

    public Frame? Next()
    {
        if (reader.NextFilled() is not { } count)
        {
            return null;
        }

        int line = reader.Line;
        int atoms = reader.Atoms(count, Axes);
        Dictionary<string, string> keys = Keys(reader.Next());
        Properties columns = keys.TryGetValue("properties", out string? text)
            ? Describe(text)
            : new(0, 1, null, null, null, Axes + 1);
        reader.Atoms(count, columns.Rate is null ? Axes : 2 * Axes);
        double? Number(Regex name) =>
            keys.Where(key => name.IsMatch(key.Key)).Select(key => Dialect.Spaces.Number(key.Value)).FirstOrDefault();

        Box? box = Cell(keys);
        (double Id, Atom Atom)[] read =
        [
            .. Enumerable.Range(1, atoms).Select(number => ReadAtom(number, columns, atoms)),
        ];
        return new(line, [.. read.OrderBy(one => one.Id).Select(one => one.Atom)])
        {
            Time = Number(TimeKey()),
            Step = Number(StepKey()),
            Box = box,
            RatePrefix = columns.RatePrefix,
        };
    }

    private static Dictionary<string, string> Keys(string comment) =>
        KeyAndValue()
            .Matches(comment)
            .Select(match => (Key: match.Groups["key"].Value.ToLowerInvariant(), match.Groups["value"].Value))
            .DistinctBy(pair => pair.Key)
            .ToDictionary();

    private (double Id, Atom Atom) ReadAtom(int number, Properties columns, int atoms)
    {
        string[] fields = reader.Fields(columns.Count);
        double[] Vector(int first) => [.. fields[first..(first + Axes)].Select(reader.Number)];

        bool hasUnnamedVector =
            columns.RatePrefix is null
            && fields.Length >= columns.Count + Axes
            && 2 * Axes * atoms <= ReadLimits.MaxColumns
            && fields[columns.Count..(columns.Count + Axes)].All(Dialect.Spaces.IsNumber);
        double[] rate = (hasUnnamedVector ? columns.Count : columns.Rate) is { } first ? Vector(first) : [];
        double id = columns.Id is { } at ? reader.Number(fields[at]) : number;
        string name = columns.Species is { } species ? AtomName(fields[species], id) : Invariant($"{id}");
        return (id, new(name, Vector(columns.Position), rate));
    }

    /// <summary>Na and 12 give Na12. A kind that is itself a number, such as 2, gives type2_12.</summary>
    public static string AtomName(string kind, double id) =>
        Invariant($"{(char.IsDigit(kind[0]) ? "type" : "")}{kind}{(char.IsDigit(kind[^1]) ? "_" : "")}{id}");

    /// <summary>From a list such as species:S:1:pos:R:3.</summary>
    private Properties Describe(string list)
    {
        Dictionary<string, (int First, int Width)> places = [];
        int count = 0;
        foreach (string[] property in list.Split(':').Chunk(3))
        {
            if (property is not [var name, _, var size] || !ushort.TryParse(size, out ushort width))
            {
                throw reader.Error($"Properties {list.Quoted()} is not a list of name:type:count.");
            }

            places[name.ToLowerInvariant()] = (count, width);
            count += width;
        }

        int? Find(int width, params string[] names) =>
            names
                .Select(places.GetValueOrDefault)
                .Where(place => place.Width == width)
                .Select(place => (int?)place.First)
                .FirstOrDefault();

        int? velocity = Find(Axes, "vel", "velo", "velocity", "velocities");
        int? momentum = Find(Axes, "momenta", "momentum");
        return new(
            Find(1, "species", "element", "z", "type"),
            Find(Axes, "pos", "positions")
                ?? throw reader.Error($"Properties {list.Quoted()} has no pos with three numbers."),
            velocity ?? momentum,
            velocity is null && momentum is not null ? "p" : "v",
            Find(1, "id"),
            count
        );
    }

    private Box? Cell(Dictionary<string, string> keys)
    {
        if (!keys.TryGetValue("lattice", out string? lattice))
        {
            return null;
        }

        double[] numbers = [.. FrameReader.Split(lattice).Select(reader.Number)];
        bool[] isPeriodic =
        [
            .. FrameReader.Split(keys.GetValueOrDefault("pbc", "T T T")).Select(flag => flag[0] is 'T' or 't' or '1'),
        ];
        return numbers.Length == Axes * Axes && isPeriodic.Length == Axes
            ? Box.Of([.. numbers.Chunk(Axes)], new double[Axes], isPeriodic)
            : throw reader.Error("Lattice needs nine numbers, and pbc three flags.");
    }

    [GeneratedRegex(@"\.(ext)?xyz(\.gz)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Extension();

    [GeneratedRegex("""\b(?<key>\w+)\s*[=:]\s*("(?<value>[^"]*)"|(?<value>[^\s,;]+))""")]
    private static partial Regex KeyAndValue();

    [GeneratedRegex("^(t|time(_[a-z]?s)?)$")]
    private static partial Regex TimeKey();

    [GeneratedRegex("^(i|step|timestep|frame|iter|iteration)$")]
    private static partial Regex StepKey();

    /// <summary>Where each thing stands in an atom's line, and how many fields that has.</summary>
    private sealed record Properties(int? Species, int Position, int? Rate, string? RatePrefix, int? Id, int Count);
}
