using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Frames;

/// <summary>A text dump of LAMMPS, in the style atom or custom. Each frame is some items, of which the atoms are the last.</summary>
internal sealed class LammpsDump(FrameReader reader, List<string> warnings)
{
    private const string Item = "ITEM:";
    private const string Axes = "xyz";

    /// <summary>After the axis in a position's name, the best first: u is unwrapped, and s is scaled to the box.</summary>
    private static readonly string[] Styles = ["u", "su", "", "s"];

    public static bool Matches(string[] top) => top[0].StartsWith(Item, StringComparison.Ordinal);

    public Frame? Next()
    {
        (double? time, double? step, string? count, Box? box) = (null, null, null, null);
        int first = 0;
        while (reader.NextFilled() is { } line)
        {
            first = first > 0 ? first : reader.Line;
            switch (FrameReader.Split(line))
            {
                case [Item, "TIME"]:
                    time = reader.Number(reader.Fields(1)[0]);
                    break;
                case [Item, "TIMESTEP"]:
                    step = reader.Number(reader.Fields(1)[0]);
                    break;
                case [Item, "UNITS"]:
                    reader.Next();
                    break;
                case [Item, "NUMBER", "OF", "ATOMS"]:
                    count = reader.Fields(1)[0];
                    break;
                case [Item, "BOX", "BOUNDS", .. var words]:
                    box = ReadBox(words);
                    break;
                case [Item, "ATOMS", .. var names] when count is not null && box is not null:
                    return ReadAtoms(names, count, box) with { Line = first, Time = time, Step = step };
                default:
                    InputException error = reader.Error(
                        $"{line.Quoted()} is not what a LAMMPS dump of atoms has here."
                    );
                    throw reader.NextFilled() is null ? new EndOfStreamException() : error;
            }
        }

        return first == 0 ? null : throw new EndOfStreamException();
    }

    private Box ReadBox(string[] words)
    {
        bool isGeneral = words.Contains("abc");
        bool isTilted = words.Contains("xy");
        int width =
            isGeneral ? 4
            : isTilted ? 3
            : 2;
        double[][] rows = [.. Axes.Select(_ => reader.Fields(width).Select(reader.Number).ToArray())];

        // Old dumps name no boundaries, and the default is periodic.
        string[] boundaries = [.. words.Where(word => word.Length == 2 && word.All("pfsm".Contains))];
        bool[] isPeriodic = [.. Axes.Select((_, axis) => boundaries.ElementAtOrDefault(axis) is null or "pp")];
        Box? box = isGeneral
            ? Box.Of([.. rows.Select(row => row[..3])], [.. rows.Select(row => row[3])], isPeriodic)
            : FromBounds(rows, isTilted ? [.. rows.Select(row => row[2])] : new double[3], isPeriodic);
        return box ?? throw reader.Error("the box has no volume.");
    }

    /// <summary>The bounds of a tilted box are those of the upright one around it.</summary>
    private static Box? FromBounds(double[][] bounds, double[] tilts, bool[] isPeriodic)
    {
        (double xy, double xz, double yz) = (tilts[0], tilts[1], tilts[2]);
        double[][] overhangs =
        [
            [0, xy, xz, xy + xz],
            [0, yz],
            [0],
        ];
        double[] low = [.. bounds.Zip(overhangs, (bound, overhang) => bound[0] - overhang.Min())];
        double[] size = [.. bounds.Select((bound, axis) => bound[1] - overhangs[axis].Max() - low[axis])];
        return Box.Of(
            [
                [size[0], 0, 0],
                [xy, size[1], 0],
                [xz, yz, size[2]],
            ],
            low,
            isPeriodic
        );
    }

    private Frame ReadAtoms(string[] names, string count, Box box)
    {
        // A simulation in a plane may leave z out.
        int[]? Vector(string prefix, string suffix) =>
            Axes.Select(axis => Array.IndexOf(names, $"{prefix}{axis}{suffix}")).ToArray() is [>= 0, >= 0, _] columns
                ? columns
                : null;

        string style = Array.Find(Styles, suffix => Vector("", suffix) is not null)
            ?? throw reader.Error("the atoms have no positions. Dump x y z, xu yu zu or xs ys zs.");
        int[] positions = Vector("", style)!;
        int[]? velocities = Vector("v", "");
        int[]? images = style.EndsWith('u') ? null : Vector("i", "");
        int id = Array.IndexOf(names, "id");
        int kind = names.Contains("element") ? Array.IndexOf(names, "element") : Array.IndexOf(names, "type");
        const string NoIds = "The atoms have no ids, so they were taken to keep their order.";
        warnings.AddRange(id < 0 ? [$"{NoIds} LAMMPS may reorder them: dump id too."] : []);
        (double Id, Atom Atom) Read(int number)
        {
            string[] fields = reader.Fields(names.Length);
            double[] Values(int[] columns) => Array.ConvertAll(columns, at => at < 0 ? 0 : reader.Number(fields[at]));

            double[] position = style.StartsWith('s') ? box.FromFractions(Values(positions)) : Values(positions);
            double own = id < 0 ? number : reader.Number(fields[id]);
            string name = kind < 0 ? Invariant($"{own}") : XyzFrames.AtomName(fields[kind], own);
            return (
                own,
                new(name, images is null ? position : box.Shift(position, Values(images)), Values(velocities ?? []))
            );
        }

        int atoms = reader.Atoms(count, Axes.Length * (velocities is null ? 1 : 2));
        (double Id, Atom Atom)[] read = [.. Enumerable.Range(1, atoms).Select(Read).OrderBy(one => one.Id)];
        return read.DistinctBy(one => one.Id).Count() == atoms
            ? new(0, [.. read.Select(one => one.Atom)]) { Box = style.EndsWith('u') || images is not null ? null : box }
            : throw reader.Error("two atoms of the frame that ends here have the same id.");
    }
}
