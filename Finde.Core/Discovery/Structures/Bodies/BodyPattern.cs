using System.Globalization;
using System.Text.RegularExpressions;
using Finde.Core.Data.Files;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>
/// The value of --bodies: one body's columns in order, such as x,y,vx,vy. A slash begins another block of columns that
/// runs through all of the bodies, so x,y/vx,vy has every position before the first velocity.
/// </summary>
internal static partial class BodyPattern
{
    public const string None = "none";

    private const string Skipped = "_";

    /// <summary>A wider table without names or rates is more likely a field or a network.</summary>
    private const int MaxGuessedColumns = 60;

    /// <summary>A time, a label or a marker at rest may have been taken from the front.</summary>
    private const int MaxLeftOutInFront = 3;

    private static readonly string[] Roles = ["x", "y", "z", "vx", "vy", "vz", "px", "py", "pz", Skipped];

    private static readonly string[] Usual =
    [
        "x,y,z,vx,vy,vz",
        "x,y,z/vx,vy,vz",
        "x,y,vx,vy",
        "x,y/vx,vy",
        "x,y,z",
        "x,y",
    ];

    /// <exception cref="InputException">It is no pattern, or does not fit that many columns.</exception>
    public static BodyLayout Read(string pattern, int columns)
    {
        InputException Error(string cause) => new($"--bodies {pattern.Quoted()}: {cause}");

        string[] roles = [.. Blocks(pattern).SelectMany(block => block)];
        if (roles.Except(Roles).FirstOrDefault() is { } unknown)
        {
            throw Error(
                $"{unknown.Quoted()} is not a body's column. Give one body's columns in order, such as x,y,vx,vy, "
                    + "from x, y, z, vx, vy, vz, px, py, pz and _ for any other. Or give none."
            );
        }

        string axes = Axes(roles);
        string[] used = [.. roles.Where(role => role != Skipped).Order()];
        bool Has(string prefix) => used.SequenceEqual(axes.SelectMany(a => new[] { $"{a}", prefix + a }).Order());
        if (axes.Length == 0 || !(used.Length == axes.Length || Has("v") || Has("p")))
        {
            throw Error("name each axis once, and then a velocity for each, a momentum for each, or neither.");
        }

        return columns % roles.Length == 0 && columns > roles.Length
            ? Lay(pattern, [.. Enumerable.Range(0, columns)])
            : throw Error(
                Invariant($"the state's {columns} columns are not two or more bodies of {roles.Length} each. ")
                    + "Choose the bodies' columns with --state."
            );
    }

    /// <summary>
    /// The usual layouts that fit columns that are only numbered: the x1, x2 of a table without names, or the pos1_1 and
    /// vel1_1 of arrays.
    /// </summary>
    public static IEnumerable<BodyLayout> Guesses(IReadOnlyList<string> columns)
    {
        if (!columns.All(Numbered().IsMatch))
        {
            return [];
        }

        // A table's numbers show where columns were left out.
        static int Place(string name) =>
            name is ['x', .. var digits] && int.TryParse(digits, CultureInfo.InvariantCulture, out int place)
                ? place
                : 0;
        int[] places = [.. columns.Select(Place)];
        if (places.Min() < 1 || places.Max() > ReadLimits.MaxColumns)
        {
            places = [.. Enumerable.Range(1, columns.Count)];
        }

        return from pattern in Usual
            let width = Blocks(pattern).Sum(block => block.Length)
            from first in Enumerable.Range(places.Min() - MaxLeftOutInFront, MaxLeftOutInFront + 1).Reverse()
            let count = places.Max() - first + 1
            where first > 0 && count % width == 0
            let layout = Lay(pattern, [.. Enumerable.Range(first, count).Select(place => Array.IndexOf(places, place))])
            where layout.Bodies.Length > 1 && (layout.HasRates || count <= MaxGuessedColumns)
            select layout with
            {
                IsGuess = true,
            };
    }

    /// <param name="columns">In order, with −1 for one that is missing. Its body is left out.</param>
    private static BodyLayout Lay(string pattern, int[] columns)
    {
        string[][] blocks = Blocks(pattern);
        string[] roles = [.. blocks.SelectMany(block => block)];
        int count = columns.Length / roles.Length;
        var slots = from block in blocks from body in Enumerable.Range(0, count) from role in block select (body, role);
        ILookup<(int, string), int> columnOf = slots.Zip(columns).ToLookup(slot => slot.First, slot => slot.Second);
        string axes = Axes(roles);
        bool hasMomenta = roles.Any(role => role[0] == 'p');
        int[] Vector(int body, string prefix) => [.. axes.SelectMany(axis => columnOf[(body, prefix + axis)])];

        IEnumerable<Body> bodies = Enumerable
            .Range(0, count)
            .Select(body => new Body(Invariant($"{body + 1}"), Vector(body, ""), Vector(body, hasMomenta ? "p" : "v")));
        return new([.. bodies.Where(body => !body.Position.Concat(body.Rate).Contains(-1))], axes, hasMomenta);
    }

    private static string Axes(string[] roles) => string.Concat("xyz".Where(axis => roles.Contains($"{axis}")));

    private static string[][] Blocks(string pattern) =>
        [.. pattern.ToLowerInvariant().Split('/').Select(block => block.Split(',', StringSplitOptions.TrimEntries))];

    [GeneratedRegex(@"^([xyqrpuv]|(pos|coord|vel|mom|state|traj)[a-z]*)_?\d+(_[A-Za-z\d]+)*$", RegexOptions.IgnoreCase)]
    private static partial Regex Numbered();
}
