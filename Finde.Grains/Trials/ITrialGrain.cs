using Finde.Grains.Nodes;

namespace Finde.Grains.Trials;

/// <summary>
/// One trial, for as long as it trains on the silo whose slot it holds. It has no method that reads its status, since
/// calling one would activate it somewhere else. <see cref="Messaging.NewTrial"/> gives its key.
/// </summary>
[Alias("finde.trial")]
internal interface ITrialGrain : IGrainWithStringKey
{
    /// <summary>
    /// Starts training if the slot is free, and the silo computes the trial's own key from its settings.
    /// </summary>
    [Alias("start")]
    Task<StartReply> Start([Immutable] Assignment assignment);
}
