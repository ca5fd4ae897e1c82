namespace Finde.Core.Data;

/// <summary>
/// The columns that are not state, by their positions in rising order. A model sees them, and does not predict them.
/// </summary>
/// <param name="Parameters">Each is constant within a series.</param>
/// <param name="Inputs">Each acts on the system from outside.</param>
internal sealed record Conditions(int[] Parameters, int[] Inputs)
{
    /// <returns>Null if every column is state.</returns>
    public static Conditions? Of(IEnumerable<int> parameters, IEnumerable<int> inputs)
    {
        var conditions = new Conditions([.. parameters.Order()], [.. inputs.Order()]);
        return conditions.Parameters.Length + conditions.Inputs.Length > 0 ? conditions : null;
    }

    public static Conditions Read(BinaryReader reader)
    {
        int[] Columns() => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadInt32())];

        return new(Parameters: Columns(), Inputs: Columns());
    }

    public void Write(BinaryWriter writer)
    {
        foreach (int[] columns in new[] { Parameters, Inputs })
        {
            writer.Write(columns.Length);
            Array.ForEach(columns, writer.Write);
        }
    }

    public bool Contains(int column) => Parameters.Contains(column) || Inputs.Contains(column);

    /// <summary>The other columns, of so many in all.</summary>
    public int[] State(int columns) => [.. Enumerable.Range(0, columns).Where(column => !Contains(column))];

    /// <summary>The same, in data that keeps only these columns, in this order.</summary>
    public Conditions? Among(int[] kept)
    {
        IEnumerable<int> Positions(int[] columns) =>
            columns.Select(column => Array.IndexOf(kept, column)).Where(at => at >= 0);

        return Of(Positions(Parameters), Positions(Inputs));
    }

    public bool Equals(Conditions? other) =>
        other is not null && Parameters.SequenceEqual(other.Parameters) && Inputs.SequenceEqual(other.Inputs);

    public override int GetHashCode() => HashCode.Combine(Parameters.Length, Inputs.Length);
}
