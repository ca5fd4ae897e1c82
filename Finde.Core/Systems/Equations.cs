using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using Finde.Core.Solvers;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Systems;

/// <summary>One number of a start: a formula in the numbers before it, or a uniform draw between two such.</summary>
/// <param name="Slot">Its place among the state's elements, which the helper draws follow.</param>
internal sealed record StartRule(int Slot, Expression Low, Expression High);

/// <summary>A system that a user gives by its equations, and how to sample it.</summary>
/// <param name="Origin">Its file, for messages.</param>
/// <param name="Starts">In the order in which they are drawn.</param>
internal sealed record Equations(string Origin, string[] State, StartRule[] Starts, double Dt) : IVectorField
{
    /// <summary>Tight enough that a conserved quantity is constant to about nine digits.</summary>
    private static readonly Solver Accurate = new(Tableau.Dopri5, Rtol: 1e-11, Atol: 1e-14, MaxSteps: 20_000);

    /// <summary>One for each element, unless there is a <see cref="Hamiltonian"/>.</summary>
    public Expression[] Rates { get; init; } = [];

    /// <summary>Of a state that lists its positions, and then their momenta.</summary>
    public Expression? Hamiltonian { get; init; }

    public int Series { get; init; } = 30;

    public int Rows { get; init; } = 300;

    public int Seed { get; init; }

    /// <summary>Of the measurement, as a share of each column's deviation.</summary>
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
        var clean = new Trajectories([.. Enumerable.Range(0, Series).Select(Integrate)]);
        double[] deviation = clean.Moments().Deviation;
        var random = new SeededRandom(Seed, SeededRandom.Purpose.MeasurementNoise);
        foreach (double[] states in clean.Series.Select(series => series.States).Where(_ => Noise > 0))
        {
            for (int at = 0; at < states.Length; at++)
            {
                states[at] += random.Normal(0, Noise * deviation[at % State.Length]);
            }
        }

        return clean;
    }

    void IVectorField.Evaluate(ReadOnlySpan<double> states, Span<double> rates)
    {
        if (Hamiltonian is null)
        {
            for (int i = 0; i < rates.Length; i++)
            {
                rates[i] = Rates[i].Value(states);
            }

            return;
        }

        rates.Clear();
        Hamiltonian.AddGradient(states, 1, rates);
        int half = rates.Length / 2;
        for (int i = 0; i < half; i++)
        {
            (rates[i], rates[half + i]) = (rates[half + i], -rates[i]);
        }
    }

    private Series Integrate(int index)
    {
        int n = State.Length;
        var random = new SeededRandom(Seed, SeededRandom.Purpose.TrainSeries, index);
        var start = new double[Starts.Length];
        foreach (StartRule rule in Starts)
        {
            start[rule.Slot] = random.Uniform(rule.Low.Value(start), rule.High.Value(start));
        }

        var states = new double[Rows * n];
        start.AsSpan(0, n).CopyTo(states);
        var integrator = new Integrator(this, Accurate, n, capacity: 1);
        StepControl[] control = [new(Accurate)];
        for (int row = 1; row < Rows; row++)
        {
            Span<double> next = states.Row(row, n);
            integrator.Advance(states.Row(row - 1, n), [Dt], control, next);
            for (int i = 0; i < n; i++)
            {
                next[i] +=
                    states[(row - 1) * n + i] + (Diffusion > 0 ? random.Normal(0, Diffusion * Math.Sqrt(Dt)) : 0);
                if (!(Math.Abs(next[i]) < 1e100))
                {
                    string from = State
                        .Zip(start, (name, value) => Invariant($"{name} = {value:G4}"))
                        .ToArray()
                        .Abbreviated();
                    throw new InputException(
                        Invariant($"{Origin}: from the start {from}, ")
                            + Invariant($"the equations cannot be followed past t = {(row - 1) * Dt:G4}. ")
                            + "They blow up there, are undefined, or are too stiff. Narrow the starts, "
                            + "or lower dt or rows."
                    );
                }
            }
        }

        return new Series(states, [.. Enumerable.Repeat(Dt, Rows - 1)]);
    }
}
