using Finde.Core.Engines;
using Finde.Core.Serialization;
using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Grains.Scheduling;

/// <summary>What a trial needs of a slot. Trials with equal requirements share a queue.</summary>
/// <param name="CpuEngine">The engine that it needs on a core. Null if it cannot run on one.</param>
/// <param name="GpuEngine">The same for a GPU.</param>
internal sealed record Requirements(EngineChoice? CpuEngine, EngineChoice? GpuEngine)
{
    public static Requirements Of(TrialSettings settings) =>
        new(
            settings.Device == DeviceChoice.Cuda ? null : settings.EngineOn(gpu: false)?.Kind,
            settings.Device == DeviceChoice.Cpu ? null : settings.EngineOn(gpu: true)?.Kind
        );

    /// <summary>Whether a slot of this kind on that node could train the trial.</summary>
    public bool AreMetOn(NodeInfo node, bool gpu) => EngineOn(gpu) is { } engine && node.Engines.Contains(engine);

    /// <summary>Whether any slot of the node could.</summary>
    public bool AreMetBy(NodeInfo node) => node.Slots.Any(device => AreMetOn(node, device != Training.Cpu));

    /// <summary>What the trial waits for, where none of the nodes meets the requirements.</summary>
    public string Missing(NodeInfo[] nodes)
    {
        EngineChoice? engine = nodes.SelectMany(node => node.Slots).Max(device => EngineOn(device != Training.Cpu));
        if (engine is not null)
        {
            return $"a silo with the {engine.Value.Word()} engine. "
                + "'finde doctor' on a silo's machine says why it has none.";
        }

        return $"{(CpuEngine is null ? "a GPU" : "a CPU slot")}, and no silo has one.";
    }

    private EngineChoice? EngineOn(bool gpu) => gpu ? GpuEngine : CpuEngine;
}
