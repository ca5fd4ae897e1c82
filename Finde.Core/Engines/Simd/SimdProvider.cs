using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

internal sealed class SimdProvider : IEngineProvider
{
    public EngineChoice Kind => EngineChoice.Simd;

    public bool SupportsGpu => false;

    public double RelativeCost => 1;

    public string? WhyUnavailable => null;

    /// <summary>It has no adjoint for NPM's corrections.</summary>
    public bool CanTrain(BaseModel model, Variant variant) => variant != Variant.Npm;

    public IEngine Create(EngineSetup setup, string device) => SimdEngines.Create(setup);
}
