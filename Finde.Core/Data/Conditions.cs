using System.Text.Json.Serialization;

namespace Finde.Core.Data;

/// <summary>
/// The columns that are not state, by their positions in rising order. A model sees them, and does not predict them.
/// </summary>
/// <param name="Parameters">Each is constant within a series.</param>
/// <param name="Inputs">Each acts on the system from outside.</param>
internal sealed record Conditions(int[] Parameters, int[] Inputs)
{
    /// <summary>The parameters, and then the inputs.</summary>
    [JsonIgnore]
    public int[] All => [.. Parameters, .. Inputs];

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

    /// <summary>The other columns, of so many in all. With no conditions, that is every one.</summary>
    public static int[] StateOf(int columns, Conditions? conditions) =>
        [.. Enumerable.Range(0, columns).Except(conditions?.All ?? [])];

    /// <summary>Zeroes the parameters and the inputs in each row of [rows, n].</summary>
    public void Clear(Span<double> table, int n)
    {
        Clear(Parameters, table, n);
        ClearInputs(table, n);
    }

    /// <summary>Zeroes the inputs in each row of [rows, n].</summary>
    public void ClearInputs(Span<double> table, int n) => Clear(Inputs, table, n);

    /// <summary>Writes one value for each input into a row of all the columns.</summary>
    public void SetInputs(ReadOnlySpan<double> values, Span<double> row)
    {
        for (int i = 0; i < values.Length; i++)
        {
            row[Inputs[i]] = values[i];
        }
    }

    public double[] InputsOf(ReadOnlySpan<double> row)
    {
        var values = new double[Inputs.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = row[Inputs[i]];
        }

        return values;
    }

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

    private static void Clear(int[] columns, Span<double> table, int n)
    {
        foreach (int column in columns)
        {
            for (int at = column; at < table.Length; at += n)
            {
                table[at] = 0;
            }
        }
    }
}
