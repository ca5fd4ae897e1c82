using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Systems;

/// <summary>One number of a start: a formula in the numbers before it, or a uniform draw between two such.</summary>
/// <param name="Slot">Its place among the <see cref="Equations.Columns"/>, which the helper draws follow.</param>
internal sealed record StartRule(int Slot, Expression Low, Expression High);

/// <summary>A system that a user gives by its equations, and how to sample it.</summary>
/// <param name="Origin">Its file, for messages.</param>
/// <param name="Starts">In the order in which they are drawn.</param>
internal sealed record Equations(string Origin, string[] State, StartRule[] Starts, double Dt)
{
    /// <summary>Those that each series draws from a range. The others are numbers in the formulas.</summary>
    public string[] Parameters { get; init; } = [];

    /// <summary>Each is a formula in the slots of the <see cref="Starts"/>, and in the time, which follows them.</summary>
    public (string Name, Expression Formula)[] Inputs { get; init; } = [];

    /// <summary>Of the simulated series, and of the formulas below.</summary>
    public string[] Columns => [.. State, .. Parameters, .. Inputs.Select(input => input.Name)];

    /// <summary>One for each element, unless there is a <see cref="Hamiltonian"/>.</summary>
    public Expression[] Rates { get; init; } = [];

    /// <summary>Of a state that lists its positions, and then their momenta.</summary>
    public Expression? Hamiltonian { get; init; }

    public int Series { get; init; } = 30;

    public int Rows { get; init; } = 300;

    public int Seed { get; init; }

    /// <summary>Of the measured state and inputs, as a share of each column's deviation.</summary>
    public double Noise { get; init; }

    /// <summary>The deviation of a random kick to each element, over a unit of time.</summary>
    public double Diffusion { get; init; }

    /// <summary>Those that its author knows. Only the benchmark reads them, to score a discovery.</summary>
    public Expression[] Invariants { get; init; } = [];

    /// <summary>How many it may have at most, where theory leaves that above the number known.</summary>
    public int MaxInvariants { get; init; }

    /// <exception cref="InputException">A series cannot be integrated.</exception>
    public Trajectories Simulate()
    {
        var clean = new Trajectories([
            .. Enumerable.Range(0, Series).Select(index => new Simulation(this, index).Run()),
        ]);
        double[] deviation = clean.Moments().Deviation;
        Array.Clear(deviation, State.Length, Parameters.Length);
        var random = new SeededRandom(Seed, SeededRandom.Purpose.MeasurementNoise);
        foreach (double[] states in clean.Series.Select(series => series.States).Where(_ => Noise > 0))
        {
            for (int at = 0; at < states.Length; at++)
            {
                states[at] += random.Normal(0, Noise * deviation[at % deviation.Length]);
            }
        }

        return clean;
    }
}
