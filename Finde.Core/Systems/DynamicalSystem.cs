using Finde.Core.Data;
using Finde.Core.Numerics;

namespace Finde.Core.Systems;

/// <summary>A built-in system, with the sizes at which the paper studies it (appendix C).</summary>
internal abstract class DynamicalSystem(params string[] columns)
{
    public static IReadOnlyList<DynamicalSystem> All { get; } =
    [new TwoBody(), new Kdv(), new DoublePendulum(), new FitzHughNagumo()];

    /// <summary>The name in sweep files.</summary>
    public abstract string Name { get; }

    /// <summary>The name in tables.</summary>
    public abstract string Title { get; }

    public IReadOnlyList<string> Columns => columns;

    public abstract double PaperDt { get; }

    public abstract int PaperTestSteps { get; }

    public virtual PaperTraining PaperTraining => new();

    public abstract IReadOnlyList<TrueInvariant> Invariants { get; }

    /// <summary>The pairs of elements whose paths in the plane make a picture of the motion.</summary>
    public virtual IReadOnlyList<(int X, int Y)> Traces => [];

    /// <summary>Whether the state samples one quantity around a ring.</summary>
    public virtual bool IsPeriodicField => false;

    /// <summary>The largest Δt at which the generator is dependable.</summary>
    public virtual double MaxDt => 1;

    /// <inheritdoc cref="DataTraits.TimeSlack"/>
    public virtual int TimeSlack => 0;

    public static DynamicalSystem Named(string name) => All.First(system => system.Name == name);

    /// <summary>A trajectory from a random start: [steps + 1, N].</summary>
    public abstract double[] Sample(SeededRandom random, double dt, int steps);
}
