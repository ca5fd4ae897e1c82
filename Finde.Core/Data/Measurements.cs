using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Finde.Core.Data.Files;
using Finde.Core.Numerics;
using Finde.Core.Serialization;

namespace Finde.Core.Data;

/// <summary>Trajectories of one system, in the user's own units.</summary>
public sealed class Measurements
{
    private const int FormatVersion = 1;

    internal Measurements(string name, IReadOnlyList<string> columns, IReadOnlyList<Series> series) =>
        (Name, Columns, Trajectories) = (name, columns, new Trajectories(series));

    /// <summary>The names of the state's elements.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>What a user should know about how the files were read.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal string Name { get; }

    internal Trajectories Trajectories { get; }

    /// <summary>The column that the time came from, if any did.</summary>
    internal string? TimeColumn { get; init; }

    internal Provenance Origin { get; init; } = new([], new());

    /// <summary>The first file's format, in words.</summary>
    internal string Layout { get; init; } = "";

    private static ReadOnlySpan<byte> Magic => "FINDEDAT"u8;

    /// <summary>Reads delimited text, .xlsx, .npy or .npz. Each path is a file, a folder, or a pattern such as runs/*.csv.</summary>
    /// <exception cref="InputException">A file is unreadable or ambiguous.</exception>
    public static Measurements Load(IEnumerable<string> paths, ReadOptions? options = null) =>
        DataFiles.Read([.. paths], options ?? new ReadOptions());

    /// <summary>Takes series that are already in memory, each as its states in order, <paramref name="dt"/> apart.</summary>
    public static Measurements From(
        IReadOnlyList<string> columns,
        IEnumerable<IReadOnlyList<double[]>> series,
        double dt
    )
    {
        Series[] all =
        [
            .. series.Select(states =>
                states.Count > 1 && states.All(state => state.Length == columns.Count && Spans.AllFinite(state))
                    ? new Series([.. states.SelectMany(state => state)], [.. Enumerable.Repeat(dt, states.Count - 1)])
                    : throw new InputException(
                        "Every series needs two states or more, each with one finite number for each column."
                    )
            ),
        ];
        return all.Length > 0 && columns.Count > 0 && dt > 0
            ? new Measurements("data", [.. columns], all)
            : throw new InputException("Measurements need a column, a series, and a dt above zero.");
    }

    /// <summary>The key under which these bytes are stored, and by which a trial names its data.</summary>
    internal static string ContentHash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 16);

    internal static Measurements FromBytes(byte[] bytes, string name)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes, Magic.Length, bytes.Length - Magic.Length));
        NewerFormatException.ThrowIfNewer("The stored dataset", reader.ReadInt32(), FormatVersion);
        double[] Values(int count)
        {
            var values = new double[count];
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        string[] columns = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
        return new Measurements(
            name,
            columns,
            [
                .. Enumerable
                    .Range(0, reader.ReadInt32())
                    .Select(_ => reader.ReadInt32())
                    .Select(steps => new Series(Values((steps + 1) * columns.Length), Values(steps))),
            ]
        );
    }

    /// <summary>The numbers and the column names alone, so the same data in any file format is the same dataset.</summary>
    internal byte[] ToBytes()
    {
        using var stream = new MemoryStream((int)(Trajectories.Bytes + 12L * Trajectories.Pairs + 4096));
        using var writer = new BinaryWriter(stream);
        writer.Write(Magic);
        writer.Write(FormatVersion);
        writer.Write(Columns.Count);
        Columns.ToList().ForEach(writer.Write);
        writer.Write(Trajectories.Series.Count);
        foreach (Series series in Trajectories.Series)
        {
            writer.Write(series.Steps);
            writer.Write(MemoryMarshal.AsBytes<double>(series.States));
            writer.Write(MemoryMarshal.AsBytes<double>(series.Intervals));
        }

        return stream.ToArray();
    }

    internal Measurements SelectColumns(int[] columns) =>
        columns.Length == Columns.Count && columns.SequenceEqual(columns.Order())
            ? this
            : new(
                Name,
                [.. columns.Select(i => Columns[i])],
                [.. Trajectories.Series.Select(series => series.SelectColumns(columns))]
            )
            {
                Warnings = Warnings,
                Origin = Origin with { Options = Origin.Options with { State = StateFlag(columns) } },
            };

    /// <summary>The value of --state that reads just these columns. Estimated velocities come with their positions.</summary>
    private string StateFlag(int[] columns) =>
        string.Join(
            ',',
            columns
                .Where(i => !Origin.Options.Velocities || i < Columns.Count / 2)
                .Select(i => $"\"{Columns[i].Replace("\"", "\"\"", StringComparison.Ordinal)}\"")
        );
}
