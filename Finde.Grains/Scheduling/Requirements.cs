using Finde.Core.Engines;
using Finde.Core.Serialization;
using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Grains.Scheduling;

/// <summary>What a trial needs of a slot. Trials with equal requirements share a queue.</summary>
/// <param name="CpuEngine">The engine that it needs on a core. Null if it cannot run on one.</param>
/// <param name="GpuEngine">The same for a GPU.</param>
/// <param name="SizeClass">Trials of one <see cref="Workload.SizeClass"/> are fastest on the same devices.</param>
/// <param name="RefusedBy">The silos that have refused it, each between line breaks.</param>
/// <param name="Refusal">The last one's name and reason.</param>
internal sealed record Requirements(
    EngineChoice? CpuEngine,
    EngineChoice? GpuEngine,
    int SizeClass,
    string RefusedBy = "\n",
    string? Refusal = null
)
{
    public static Requirements Of(TrialSettings settings) =>
        new(
            settings.Device == DeviceChoice.Cuda ? null : settings.EngineOn(gpu: false)?.Kind,
            settings.Device == DeviceChoice.Cpu ? null : settings.EngineOn(gpu: true)?.Kind,
            TrialCost.Work(settings).SizeClass
        );

    public Requirements Excluding(NodeReport node, string reason) =>
        this with
        {
            RefusedBy = $"{RefusedBy}{node.Silo}\n",
            Refusal = $"{node.Info.Name} {reason}",
        };

    /// <summary>Whether a slot of this kind on that node could train the trial.</summary>
    public bool AreMetOn(NodeReport node, bool gpu) =>
        EngineOn(gpu) is { } engine && node.Info.Engines.Contains(engine) && !WasRefusedBy(node);

    /// <summary>Whether any slot of the node could.</summary>
    public bool AreMetBy(NodeReport node) =>
        node.Info.UsableSlots.Any(device => AreMetOn(node, device != Training.Cpu));

    /// <summary>How long such work takes on a device that meets the requirements.</summary>
    public double Seconds(Workload work, NodeInfo node, string device)
    {
        double engine =
            device == Training.Cpu ? EngineRegistry.All.First(engine => engine.Kind == CpuEngine).RelativeCost : 1;
        return engine * node.SpeedOf(device).Seconds(work);
    }

    /// <summary>What the trial waits for, where none of the nodes meets the requirements.</summary>
    public string Missing(NodeReport[] nodes)
    {
        if (nodes.Any(WasRefusedBy))
        {
            return $"a silo of the client's version: {Refusal}. Upgrade the silos.";
        }

        EngineChoice? engine = nodes
            .SelectMany(node => node.Info.UsableSlots)
            .Max(device => EngineOn(device != Training.Cpu));
        if (engine is not null)
        {
            return $"a silo with the {engine.Value.Word()} engine. "
                + "'finde doctor' on a silo's machine says why it has none.";
        }

        if (CpuEngine is null && Array.Find(nodes, node => node.Info.Faults.Count > 0)?.Info is { } broken)
        {
            (string device, string fault) = broken.Faults.First();
            return $"a GPU that works. On {broken.Name}, {device} is out of use: {fault}";
        }

        return $"{(CpuEngine is null ? "a GPU" : "a CPU slot")}, and no silo has one.";
    }

    private bool WasRefusedBy(NodeReport node) =>
        Refusal is not null && RefusedBy.Contains($"\n{node.Silo}\n", StringComparison.Ordinal);

    private EngineChoice? EngineOn(bool gpu) => gpu ? GpuEngine : CpuEngine;
}
