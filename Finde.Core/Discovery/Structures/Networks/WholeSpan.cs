namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>The span of some whole vectors, kept exactly in reduced echelon form.</summary>
internal sealed class WholeSpan
{
    /// <summary>Products of two entries up to this size fit an int.</summary>
    private const int MaxEntry = 30_000;

    /// <summary>A cone can have exponentially many edges. The shortest are kept.</summary>
    private const int MaxEdges = 1500;
    private const int MaxCrossings = 10 * MaxEdges;

    /// <summary>Each is positive at its pivot, where all of the others are zero.</summary>
    private List<(int Pivot, int[] Vector)> _rows = [];

    /// <summary>Adds the vector, unless it lies in the span or its arithmetic would overflow.</summary>
    public bool TryAdd(int[] vector)
    {
        foreach ((int column, int[] row) in _rows)
        {
            vector = Eliminate(vector, row, column);
            if (!IsSmall(vector))
            {
                return false;
            }
        }

        if (Weights.Members(vector) is not [_, ..] members)
        {
            return false;
        }

        int pivot = members.MinBy(i => Math.Abs(vector[i]));
        int[] added = Weights.Combine(Math.Sign(vector[pivot]), vector, 0, vector);
        List<(int Pivot, int[] Vector)> rows = _rows.ConvertAll(row =>
            (row.Pivot, Eliminate(row.Vector, added, pivot))
        );
        if (!rows.TrueForAll(row => IsSmall(row.Vector)))
        {
            return false;
        }

        _rows = [.. rows, (pivot, added)];
        return true;
    }

    /// <summary>
    /// The non-negative vectors of the span that have no other within their members: the edges of its cone, by the
    /// double description method.
    /// </summary>
    public List<int[]> NonNegativeEdges(CancellationToken cancellation)
    {
        List<int[]> edges = _rows.ConvertAll(row => row.Vector);
        HashSet<int> settled = [.. _rows.Select(row => row.Pivot)];
        for (int column = 0; edges.Count > 0 && column < edges[0].Length; column++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (settled.Add(column) && edges.Exists(edge => edge[column] < 0))
            {
                edges = Cut(edges, column, settled);
            }
        }

        return edges;
    }

    /// <summary>The edges that are left when one more column must not be negative.</summary>
    private static List<int[]> Cut(List<int[]> edges, int column, HashSet<int> settled)
    {
        IEnumerable<int[]> crossings =
            from below in edges
            where below[column] < 0
            from above in edges
            where above[column] > 0
            select Eliminate(below, above, column);
        List<int[]> kept = edges.FindAll(edge => edge[column] >= 0);

        int[] Support(int[] edge) => [.. settled.Where(i => edge[i] != 0)];

        List<int[]> supports = kept.ConvertAll(Support);
        foreach (int[] edge in crossings.Take(MaxCrossings).Where(IsSmall).OrderBy(edge => Support(edge).Length))
        {
            if (kept.Count < MaxEdges && !supports.Exists(other => Array.TrueForAll(other, i => edge[i] != 0)))
            {
                kept.Add(edge);
                supports.Add(Support(edge));
            }
        }

        return kept;
    }

    /// <summary>A positive multiple of the vector, less as much of the row as clears the column.</summary>
    private static int[] Eliminate(int[] vector, int[] row, int column) =>
        vector[column] == 0 ? vector : Weights.Primitive(Weights.Combine(row[column], vector, -vector[column], row));

    private static bool IsSmall(int[] vector) => Array.TrueForAll(vector, entry => Math.Abs(entry) <= MaxEntry);
}
