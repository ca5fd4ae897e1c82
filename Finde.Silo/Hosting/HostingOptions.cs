using Finde.Grains.Nodes;

namespace Finde.Silo.Hosting;

/// <summary>How a command hosts a home's silo, if it comes to.</summary>
internal sealed record HostingOptions(DeviceRequest Devices)
{
    /// <inheritdoc cref="SiloSetup.AlwaysTimes"/>
    public bool AlwaysTimes { get; init; }

    /// <inheritdoc cref="Home.IsServed"/>
    public bool Serves { get; init; }

    /// <summary>By default any that is free.</summary>
    public int? HttpPort { get; init; }
}
