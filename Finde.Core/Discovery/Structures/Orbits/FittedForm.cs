using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Structures.Orbits;

/// <summary>A form with its weights. Each measure is a share of the size of its fixed terms.</summary>
/// <param name="Drift">How far it scatters.</param>
/// <param name="Rounding">How far the data's rounding alone would scatter it.</param>
internal sealed record FittedForm(Form Form, (Expression Term, double Weight)[] Parts, double Drift, double Rounding)
{
    /// <summary>The size of its value.</summary>
    public double Level { get; init; }

    /// <summary>How far its fixed terms scatter by themselves.</summary>
    public double DriftUnfitted { get; init; }

    /// <summary>How far the motion is from a steady turning at one frequency.</summary>
    public double Departure { get; init; }
}
