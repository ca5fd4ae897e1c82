using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Finde.Core.Data.Files;
using Finde.Core.Numerics;
using Finde.Core.Serialization;

namespace Finde.Core.Data;

/// <summary>Trajectories of one system, in the user's own units.</summary>
public sealed class Measurements
{
    /// <summary>
    /// Version 2 adds each series' gap, version 3 a field's grid, and version 4 the parameters and inputs in its place.
    /// Data is written in the first version that holds it, and so keeps its hash.
    /// </summary>
    private const int FormatVersion = 4;

    internal Measurements(string name, IReadOnlyList<string> columns, IReadOnlyList<Series> series) =>
        (Name, Columns, Trajectories) = (name, columns, new Trajectories(series));

    /// <summary>Other numbers from the same reading.</summary>
    private Measurements(Measurements read, IReadOnlyList<string> columns, IReadOnlyList<Series> series)
        : this(read.Name, columns, series)
    {
        Warnings = read.Warnings;
        TimeColumn = read.TimeColumn;
        Origin = read.Origin;
        Layout = read.Layout;
        Guesses = read.Guesses;
    }

    /// <summary>The names of the state's elements, and of any parameters and inputs among them.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The columns that are constant within each series, and are not state.</summary>
    public IReadOnlyList<string> Parameters => Names(Conditions?.Parameters ?? []);

    /// <summary>The columns that act on the system, and are not state.</summary>
    public IReadOnlyList<string> Inputs => Names(Conditions?.Inputs ?? []);

    /// <summary>What a user should know about how the files were read.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    internal string Name { get; }

    /// <summary>The series as they were read. Missing values break a trajectory into several.</summary>
    internal Trajectories Trajectories { get; }

    /// <summary>One series for each trajectory, with its pieces joined.</summary>
    internal Trajectories Whole => field ??= Trajectories.JoinPieces();

    /// <summary>Each column's white noise, as a standard deviation.</summary>
    internal double[] NoiseLevels
    {
        get => field ??= Noise.Estimate(Trajectories);
        private init;
    }

    /// <summary>Null unless the state is a field.</summary>
    internal FieldGrid? Grid { get; init; }

    /// <summary>Null if every column is state.</summary>
    internal Conditions? Conditions { get; init; }

    /// <summary>The positions of the columns that are neither parameters nor inputs.</summary>
    internal int[] State => Conditions.StateOf(Columns.Count, Conditions);

    internal IReadOnlyList<string> StateColumns => Names(State);

    /// <summary>The column that the time came from, if any did.</summary>
    internal string? TimeColumn { get; init; }

    internal Provenance Origin { get; init; } = new([], new());

    /// <summary>The first file's format, in words.</summary>
    internal string Layout { get; init; } = "";

    /// <summary>How the first file was read, and why.</summary>
    internal IReadOnlyList<Guess> Guesses { get; init; } = [];

    private static ReadOnlySpan<byte> Magic => "FINDEDAT"u8;

    /// <summary>
    /// Reads delimited text, which may be gzipped, or .xlsx, .npy, .npz, .mat, HDF5 or Parquet. Each path is a file, a
    /// folder, or a pattern such as runs/*.csv.
    /// </summary>
    /// <exception cref="InputException">A file is unreadable or ambiguous.</exception>
    public static Measurements Load(IEnumerable<string> paths, ReadOptions? options = null) =>
        DataFiles.Read([.. paths], options ?? new ReadOptions());

    /// <summary>
    /// Takes series that are already in memory, each as its states in order, <paramref name="dt"/> apart.
    /// </summary>
    public static Measurements From(
        IReadOnlyList<string> columns,
        IEnumerable<IReadOnlyList<double[]>> series,
        double dt
    )
    {
        Series ToSeries(IReadOnlyList<double[]> states)
        {
            if (states.Count < 2 || !states.All(state => state.Length == columns.Count && Spans.AllFinite(state)))
            {
                throw new InputException(
                    "Every series needs two states or more, each with one finite number for each column."
                );
            }

            return new Series([.. states.SelectMany(state => state)], [.. Enumerable.Repeat(dt, states.Count - 1)]);
        }

        Series[] all = [.. series.Select(ToSeries)];
        return all.Length > 0 && columns.Count > 0 && dt > 0
            ? new Measurements("data", [.. columns], all).WithConditions(parameters: null, inputs: [])
            : throw new InputException("Measurements need a column, a series, and a dt above zero.");
    }

    /// <summary>The same measurements, with these columns as their parameters and inputs.</summary>
    /// <param name="parameters">Null takes those that are constant in every series, and differ between them.</param>
    /// <exception cref="InputException">There is no such column, or a parameter changes within a series.</exception>
    public Measurements WithConditions(IEnumerable<string>? parameters, IEnumerable<string> inputs) =>
        ConditionFinder.Apply(this, parameters, inputs);

    /// <summary>The key under which these bytes are stored, and by which a trial names its data.</summary>
    internal static string ContentHash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 16);

    internal static Measurements FromBytes(byte[] bytes, string name)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes, Magic.Length, bytes.Length - Magic.Length));
        int version = reader.ReadInt32();
        NewerFormatException.ThrowIfNewer("The stored dataset", version, FormatVersion);
        double[] Values(int count)
        {
            var values = new double[count];
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        string[] columns = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
        var series = new Series[reader.ReadInt32()];
        for (int i = 0; i < series.Length; i++)
        {
            int steps = reader.ReadInt32();
            double gap = version > 1 ? reader.ReadDouble() : 0;
            series[i] = new Series(States: Values((steps + 1) * columns.Length), Intervals: Values(steps))
            {
                GapBefore = gap,
            };
        }

        return new Measurements(name, columns, series)
        {
            Grid = version == 3 ? FieldGrid.Read(reader) : null,
            Conditions = version == 4 ? Conditions.Read(reader) : null,
        };
    }

    /// <summary>
    /// The numbers, the column names, their roles and the grid alone, so the same data in any file format is the same dataset.
    /// </summary>
    internal byte[] ToBytes()
    {
        using var stream = new MemoryStream((int)(Trajectories.Bytes + 12L * Trajectories.Pairs + 4096));
        using var writer = new BinaryWriter(stream);
        writer.Write(Magic);
        bool hasGaps = Trajectories.Series.Any(series => series.GapBefore > 0);
        int version =
            Conditions is not null ? 4
            : Grid is not null ? 3
            : hasGaps ? 2
            : 1;
        writer.Write(version);
        writer.Write(Columns.Count);
        Columns.ToList().ForEach(writer.Write);
        writer.Write(Trajectories.Series.Count);
        foreach (Series series in Trajectories.Series)
        {
            writer.Write(series.Steps);
            if (version > 1)
            {
                writer.Write(series.GapBefore);
            }
            writer.Write(MemoryMarshal.AsBytes<double>(series.States));
            writer.Write(MemoryMarshal.AsBytes<double>(series.Intervals));
        }

        Grid?.Write(writer);
        Conditions?.Write(writer);
        return stream.ToArray();
    }

    /// <summary>The same measurements, with further warnings.</summary>
    internal Measurements WithWarnings(IEnumerable<string> further)
    {
        var copy = (Measurements)MemberwiseClone();
        copy.Warnings = [.. Warnings, .. further];
        return copy;
    }

    /// <summary>The same measurements as a field, whose points are these columns in order.</summary>
    internal Measurements OnGrid(FieldGrid grid, int[] columns)
    {
        Series[] series = [.. Trajectories.Series.Select(one => one.SelectColumns(columns))];
        return new(this, Names(columns), series) { Grid = grid };
    }

    /// <summary>The same reading, with other roles, values or columns.</summary>
    internal Measurements With(Conditions? conditions, Series[] series, IReadOnlyList<string>? columns = null) =>
        new(this, columns ?? Columns, series) { Conditions = conditions };

    internal Measurements SelectColumns(int[] columns)
    {
        if (columns.SequenceEqual(Enumerable.Range(0, Columns.Count)))
        {
            return this;
        }

        Series[] series = [.. Trajectories.Series.Select(one => one.SelectColumns(columns))];
        return new(this, Names(columns), series)
        {
            Conditions = Conditions?.Among(columns),
            NoiseLevels = [.. columns.Select(i => NoiseLevels[i])],
            Origin = Origin with { Options = Origin.Options with { State = StateFlag(columns) } },
        };
    }

    /// <summary>
    /// The value of --state that reads just these columns. Estimated velocities come with their positions.
    /// </summary>
    private string StateFlag(int[] columns)
    {
        int inFile = Origin.Options.Velocities ? Columns.Count - State.Length / 2 : Columns.Count;
        IEnumerable<string> names = columns
            .Where(i => i < inFile)
            .Select(i => Columns[i].Replace("\"", "\"\"", StringComparison.Ordinal));
        return string.Join(',', names.Select(name => $"\"{name}\""));
    }

    private string[] Names(int[] columns) => Array.ConvertAll(columns, column => Columns[column]);
}
