using Finde.Core.Systems;

namespace Finde.Core.Sources;

/// <summary>What the recipes and the models need to know of a dataset, before they see any of it. The defaults are those of a user's file.</summary>
internal class DataSource(int dimension)
{
    public int Dimension => dimension;

    public virtual IReadOnlyList<TrueInvariant> Invariants => [];

    /// <summary>The pairs of elements whose paths in the plane make a picture of the motion.</summary>
    public virtual IReadOnlyList<(int X, int Y)> Traces => dimension > 1 ? [(0, 1)] : [];

    public virtual int PaperIterations => 30_000;

    /// <summary>Whether the state samples one quantity around a ring, so that networks on it are periodic CNNs.</summary>
    public virtual bool IsPeriodicField => false;

    /// <summary>Whether the paper's NODE learns only the acceleration.</summary>
    public virtual bool PaperSecondOrder => false;

    public virtual bool PaperDoublePrecision => false;
}
