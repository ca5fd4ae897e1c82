namespace Finde.Core.Data;

/// <summary>Whether the state is a field on a uniform grid.</summary>
public enum GridKind
{
    /// <summary>The columns are separate quantities.</summary>
    None,

    /// <summary>The last point is the neighbour of the first.</summary>
    Periodic,

    /// <summary>The grid has ends.</summary>
    Open,
}
