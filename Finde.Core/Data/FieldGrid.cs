using System.Text.Json.Serialization;
using static System.FormattableString;

namespace Finde.Core.Data;

/// <param name="Spacing">1 where the file gives no coordinates.</param>
internal sealed record GridAxis(int Points, double Spacing, bool IsPeriodic);

/// <summary>
/// The uniform grid of a field. The state holds one component after another, and in each the last axis varies fastest.
/// </summary>
/// <param name="Components">As they stand in a density.</param>
/// <param name="Axes">x, and in two dimensions y.</param>
internal sealed record FieldGrid(string[] Components, GridAxis[] Axes)
{
    public const string AxisNames = "xy";

    [JsonIgnore]
    public int Points => Axes.Aggregate(1, (product, axis) => product * axis.Points);

    [JsonIgnore]
    public bool IsPeriodic => Axes.All(axis => axis.IsPeriodic);

    /// <summary>The length or the area that one point stands for.</summary>
    [JsonIgnore]
    public double Cell => Axes.Aggregate(1.0, (product, axis) => product * axis.Spacing);

    /// <summary>Whether it is one component on a ring, which is what the convolutional model takes.</summary>
    [JsonIgnore]
    public bool IsRing => this is { Components.Length: 1, Axes: [{ IsPeriodic: true }] };

    /// <summary>How far apart neighbours along an axis lie in one component.</summary>
    public int Stride(int axis) => axis == Axes.Length - 1 ? 1 : Axes[^1].Points;

    /// <summary>The first point of each line along an axis.</summary>
    public IEnumerable<int> LineStarts(int axis) =>
        Enumerable
            .Range(0, Points / Axes[axis].Points)
            .Select(line => axis == Axes.Length - 1 ? line * Axes[axis].Points : line);

    /// <summary>As in "the field u on a periodic grid of 512 points, 0.003906 apart".</summary>
    public string Describe()
    {
        string kind =
            IsPeriodic ? "a periodic grid"
            : Array.FindIndex(Axes, axis => axis.IsPeriodic) is >= 0 and int ring
                ? $"a grid, periodic in {AxisNames[ring]} alone,"
            : "an open grid";
        string points = string.Join(" × ", Axes.Select(axis => Invariant($"{axis.Points}")));
        string spacing = string.Join(" and ", Axes.Select(axis => Invariant($"{axis.Spacing:g4}")).Distinct());
        return $"the field {string.Join(", ", Components)} on {kind} of {points} points, {spacing} apart";
    }

    public bool Equals(FieldGrid? other) =>
        other is not null && Components.SequenceEqual(other.Components) && Axes.SequenceEqual(other.Axes);

    public override int GetHashCode() => HashCode.Combine(Components.Length, Points);

    public static FieldGrid Read(BinaryReader reader)
    {
        string[] components = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
        GridAxis Axis(int index) => new(reader.ReadInt32(), reader.ReadDouble(), reader.ReadBoolean());
        return new(components, [.. Enumerable.Range(0, reader.ReadInt32()).Select(Axis)]);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Components.Length);
        Array.ForEach(Components, writer.Write);
        writer.Write(Axes.Length);
        foreach (GridAxis axis in Axes)
        {
            writer.Write(axis.Points);
            writer.Write(axis.Spacing);
            writer.Write(axis.IsPeriodic);
        }
    }
}
