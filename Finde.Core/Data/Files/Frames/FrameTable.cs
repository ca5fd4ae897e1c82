using Finde.Core.Text;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Frames;

/// <param name="Name">Such as Na12. It is the same in every frame.</param>
/// <param name="Rate">Its velocity or momentum, or empty.</param>
internal sealed record Atom(string Name, double[] Position, double[] Rate);

/// <summary>One moment of a molecular simulation.</summary>
/// <param name="Line">Where it begins.</param>
internal sealed record Frame(int Line, Atom[] Atoms)
{
    public double? Time { get; init; }

    public double? Step { get; init; }

    /// <summary>The cell into which the positions may have been wrapped. Null if they were not, or it is not known.</summary>
    public Box? Box { get; init; }

    /// <summary>Before the axis in a rate's name: v or p. Null where the file does not say what the rates are.</summary>
    public string? RatePrefix { get; init; } = "v";
}

/// <summary>Turns frames into one series, with a row for each frame and columns such as x_Na12 and vx_Na12.</summary>
internal static class FrameTable
{
    private const string Axes = "xyz";

    /// <summary>An atom that seems to move this share of the box in one frame may have gone the other way round.</summary>
    private const double MaxSureStep = 0.4;

    /// <param name="top">The first lines.</param>
    /// <returns>Null if the text is not a block of lines for each moment, as molecular dynamics writes it.</returns>
    public static RawTable? Read(
        string origin,
        string[] top,
        IEnumerable<string> lines,
        ReadOptions options,
        ReadLimits limits
    )
    {
        bool isDump = LammpsDump.Matches(top);
        if (!isDump && !XyzFrames.Matches(origin, top))
        {
            return null;
        }

        using IEnumerator<string> source = lines.GetEnumerator();
        var reader = new FrameReader(origin, source);
        var table = new RawTable(origin, isDump ? "a LAMMPS dump" : "xyz frames", []);
        Func<Frame?> read = isDump ? new LammpsDump(reader, table.Warnings).Next : new XyzFrames(reader).Next;
        List<Frame> frames = [];
        try
        {
            while (read() is { } frame)
            {
                frames.Add(frame);
                table.Lines.Add(frame.Line);
                if (Difference(frame, frames[0]) is { } cause)
                {
                    throw table.Error($"this frame {cause}. Every frame must hold the same atoms.", frames.Count - 1);
                }

                limits.AddValues(origin, frame.Atoms.Sum(atom => atom.Position.Length + atom.Rate.Length));
            }
        }
        catch (EndOfStreamException)
        {
            table.Warnings.Add("The last frame is cut short, and was left out.");
        }

        if (frames.Count < 2)
        {
            throw table.Error("it has fewer than two whole frames, so it shows no motion.");
        }

        if (frames.TrueForAll(frame => frame.Box is not null))
        {
            Unwrap(frames, table.Warnings);
        }
        else if (Enumerable.Range(0, Axes.Length).Any(axis => Jumps(frames, axis)))
        {
            table.Warnings.Add(
                "Some atoms jump from one side to the other, as in a periodic box. Their laws are lost unless the "
                    + "positions are saved unwrapped, or the box is given as Lattice in extended xyz."
            );
        }

        table.Columns.Add(Clock(frames, options, table.Warnings));
        table.Columns.AddRange(StateColumns(frames, RatePrefix(frames, table.Warnings)));
        return table;
    }

    private static string? Difference(Frame frame, Frame first)
    {
        (Atom? own, Atom? model) = frame
            .Atoms.Zip(first.Atoms)
            .FirstOrDefault(pair => pair.First.Name != pair.Second.Name);
        bool hasSameRates =
            frame.RatePrefix == first.RatePrefix
            && frame.Atoms.All(atom => atom.Rate.Length == first.Atoms[0].Rate.Length);
        return frame.Atoms.Length != first.Atoms.Length
                ? Invariant($"has {frame.Atoms.Length} atoms, and the first has {first.Atoms.Length}")
            : own is not null ? $"has {own.Name.Quoted()} where the first has {model.Name.Quoted()}"
            : hasSameRates ? null
            : "has other columns than the first";
    }

    /// <summary>Moves each atom to the periodic image that is nearest to its place in the frame before.</summary>
    private static void Unwrap(List<Frame> frames, List<string> warnings)
    {
        int crossings = 0;
        bool isUnsure = false;
        for (int atom = 0; atom < frames[0].Atoms.Length; atom++)
        {
            var images = new double[Axes.Length];
            double[]? before = null;
            foreach (Frame frame in frames)
            {
                double[] position = frame.Atoms[atom].Position;
                double[] fractions = frame.Box!.ToFractions(position);
                for (int edge = 0; edge < images.Length && before is not null; edge++)
                {
                    double step = frame.Box.IsPeriodic[edge] ? fractions[edge] - before[edge] : 0;
                    images[edge] -= Math.Round(step);
                    crossings += Math.Round(step) == 0 ? 0 : 1;
                    isUnsure |= Math.Abs(step - Math.Round(step)) > MaxSureStep;
                }

                before = fractions;
                frame.Box.Shift(position, images).CopyTo(position, 0);
            }
        }

        if (crossings > 0)
        {
            warnings.Add(
                Invariant($"Atoms cross the periodic box {crossings} times, and their positions were unwrapped.")
                    + (isUnsure ? " The frames are too far apart to be sure of that: save unwrapped positions." : "")
            );
        }
    }

    /// <summary>Whether some step spans nearly all of the atoms' extent, while the typical step is small.</summary>
    private static bool Jumps(List<Frame> frames, int axis)
    {
        const double Across = 0.8;
        const double Small = 0.1;
        IEnumerable<double> places = frames.SelectMany(frame => frame.Atoms).Select(atom => atom.Position[axis]);
        double extent = places.Max() - places.Min();
        double[] steps =
        [
            .. Steps(frames).Select(step => Math.Abs(step.After.Position[axis] - step.Before.Position[axis])),
        ];
        return steps.Max() > Across * extent && steps.Median() < Small * extent;
    }

    private static IEnumerable<(Atom Before, Atom After)> Steps(List<Frame> frames) =>
        frames.Zip(frames.Skip(1)).SelectMany(pair => pair.First.Atoms.Zip(pair.Second.Atoms));

    private static Column Clock(List<Frame> frames, ReadOptions options, List<string> warnings)
    {
        bool Runs(Func<Frame, double?> clock) =>
            frames.TrueForAll(frame => clock(frame) is not null) && frames.DistinctBy(clock).Skip(1).Any();

        if (Runs(frame => frame.Time))
        {
            return Column.Of(ColumnKind.Number, "time", frames.Select(frame => frame.Time!.Value));
        }

        bool hasSteps = Runs(frame => frame.Step);
        if (options.Dt is null)
        {
            string unit = hasSteps ? "the simulation's steps" : "frames";
            warnings.Add($"The file gives no times, so time is counted in {unit}. --dt gives the time between frames.");
        }

        IEnumerable<double> counts = frames.Select((frame, index) => hasSteps ? frame.Step!.Value : index);
        return Column.Of(ColumnKind.Number, options.Dt is null ? "time" : "frame", counts);
    }

    /// <summary>Unnamed numbers after a position may be forces or charges. They are velocities if the atoms move along them.</summary>
    private static string? RatePrefix(List<Frame> frames, List<string> warnings)
    {
        const double MinAgreement = 0.8;
        if (frames[0].Atoms[0].Rate.Length == 0 || frames[0].RatePrefix is not null)
        {
            return frames[0].RatePrefix;
        }

        (double Move, double Rate)[] steps =
        [
            .. from step in Steps(frames)
            from axis in Enumerable.Range(0, Axes.Length)
            select (
                step.After.Position[axis] - step.Before.Position[axis],
                step.After.Rate[axis] + step.Before.Rate[axis]
            ),
        ];
        bool areVelocities =
            steps.Average(step => Math.Sign(step.Move) * step.Rate)
            > MinAgreement * steps.Average(step => Math.Abs(step.Rate));
        warnings.Add(
            areVelocities
                ? "The three numbers after each position were read as its velocity, since the atoms move along them."
                : "The numbers after each position have no names, and were left out."
        );
        return areVelocities ? "v" : null;
    }

    private static IEnumerable<Column> StateColumns(List<Frame> frames, string? ratePrefix)
    {
        IEnumerable<Column> Vector(string prefix, int atom, Func<Atom, double[]> vector) =>
            from axis in Enumerable.Range(0, Axes.Length)
            let name = $"{prefix}{Axes[axis]}_{frames[0].Atoms[atom].Name.Printable()}"
            select Column.Of(ColumnKind.Number, name, frames.Select(frame => vector(frame.Atoms[atom])[axis]));
        IEnumerable<Column> Rates(Atom first, int atom) =>
            ratePrefix is null || first.Rate.Length == 0 ? [] : Vector(ratePrefix, atom, one => one.Rate);

        return frames[0]
            .Atoms.SelectMany((first, atom) => Vector("", atom, one => one.Position).Concat(Rates(first, atom)));
    }
}
