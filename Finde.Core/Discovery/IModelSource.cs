using Finde.Core.Sweeps;

namespace Finde.Core.Discovery;

/// <summary>Trains the models that a discovery asks for: on a cluster, or in this process.</summary>
internal interface IModelSource
{
    /// <summary>All the cells that the discovery has by now. Each call's include the last one's.</summary>
    Task Plan(PlannedCell[] cells);

    /// <summary>Waits for a planned trial's model. Null if it diverged.</summary>
    Task<byte[]?> Model(PlannedTrial trial);
}
