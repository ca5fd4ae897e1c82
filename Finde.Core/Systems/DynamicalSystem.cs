using Finde.Core.Data;

namespace Finde.Core.Systems;

/// <summary>A built-in system, with the sizes at which the paper studies it (appendix C).</summary>
internal abstract class DynamicalSystem
{
    public static IReadOnlyList<DynamicalSystem> All { get; } = [new TwoBody(), new Kdv(), new DoublePendulum(), new FitzHughNagumo()];

    /// <summary>The name in sweep files.</summary>
    public abstract string Name { get; }

    /// <summary>The name in tables.</summary>
    public abstract string Title { get; }

    public abstract int Dimension { get; }

    public abstract double PaperDt { get; }

    public abstract int PaperTestSteps { get; }

    public abstract int PaperIterations { get; }

    /// <summary>The largest Δt at which the generator is dependable.</summary>
    public virtual double MaxDt => 1;

    /// <summary>Whether the state samples one quantity around a ring, so that networks on it are periodic CNNs.</summary>
    public virtual bool IsPeriodicField => false;

    /// <summary>Whether the paper's NODE learns only the acceleration.</summary>
    public virtual bool PaperSecondOrder => false;

    public virtual bool PaperDoublePrecision => false;

    /// <inheritdoc cref="Dataset.TimeSlack"/>
    public virtual int TimeSlack => 0;

    public static DynamicalSystem Named(string name) => All.First(system => system.Name == name);

    /// <summary>A trajectory from a random start: [steps + 1, N].</summary>
    public abstract double[] Sample(SeededRandom random, double dt, int steps);
}
