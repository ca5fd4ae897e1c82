using Finde.Core.Data;
using Finde.Core.Numerics;
using Finde.Core.Solvers;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Systems;

/// <summary>One series of some <see cref="Equations"/>. Where they have inputs, the time is integrated after the state.</summary>
internal sealed class Simulation : IVectorField
{
    /// <summary>Squares and products of larger values would overflow.</summary>
    private const double MaxMagnitude = 1e100;

    /// <summary>Tight enough that a conserved quantity is constant to about nine digits.</summary>
    private static readonly Solver Accurate = new(Tableau.Dopri5, Rtol: 1e-11, Atol: 1e-14, MaxSteps: 20_000);

    private readonly Equations _equations;
    private SeededRandom _random;
    private readonly int _n;
    private readonly int _firstInput;

    /// <summary>What the formulas read: the columns, the helper draws and the time.</summary>
    private readonly double[] _slots;
    private readonly double[] _gradient;
    private readonly Integrator _explicit;
    private readonly StepControl[] _control = [new(Accurate)];

    /// <summary>Takes over for good once the explicit method has run out of steps.</summary>
    private ImplicitExtrapolation? _implicit;

    public Simulation(Equations equations, int index)
    {
        _equations = equations;
        _random = new SeededRandom(equations.Seed, SeededRandom.Purpose.TrainSeries, index);
        _n = equations.State.Length;
        _firstInput = _n + equations.Parameters.Length;
        _slots = new double[equations.Starts.Length + equations.Inputs.Length + 1];
        _gradient = new double[_slots.Length];
        _explicit = new Integrator(this, Accurate, Integrated, capacity: 1);
        foreach (StartRule rule in equations.Starts)
        {
            _slots[rule.Slot] = _random.Uniform(rule.Low.Value(_slots), rule.High.Value(_slots));
        }
    }

    private int Integrated => _equations.Inputs.Length > 0 ? _n + 1 : _n;

    /// <exception cref="InputException">The series cannot be integrated.</exception>
    public Series Run()
    {
        int columns = _equations.Columns.Length;
        double kick = _equations.Diffusion * Math.Sqrt(_equations.Dt);
        var rows = new double[_equations.Rows * columns];
        var point = new double[Integrated];
        var increment = new double[Integrated];
        _slots.AsSpan(0, _n).CopyTo(point);
        for (int row = 0; row < _equations.Rows; row++)
        {
            if (row > 0)
            {
                Advance(point, increment);
                for (int i = 0; i < _n; i++)
                {
                    point[i] = increment[i] + (point[i] + (kick > 0 ? _random.Normal(0, kick) : 0));
                }
            }

            point.AsSpan(_n).Fill(row * _equations.Dt);
            Load(point);
            _slots.AsSpan(0, columns).CopyTo(rows.Row(row, columns));
            if (!_slots.Take(columns).All(value => Math.Abs(value) < MaxMagnitude))
            {
                throw Failure(rows[..columns], Math.Max(0, row - 1) * _equations.Dt);
            }
        }

        return new Series(rows, [.. Enumerable.Repeat(_equations.Dt, _equations.Rows - 1)]);
    }

    void IVectorField.Evaluate(ReadOnlySpan<double> states, Span<double> rates)
    {
        Load(states);
        rates[_n..].Fill(1);
        if (_equations.Hamiltonian is not { } hamiltonian)
        {
            for (int i = 0; i < _n; i++)
            {
                rates[i] = _equations.Rates[i].Value(_slots);
            }

            return;
        }

        Array.Clear(_gradient);
        hamiltonian.AddGradient(_slots, 1, _gradient);
        for (int i = 0, half = _n / 2; i < half; i++)
        {
            (rates[i], rates[half + i]) = (_gradient[half + i], -_gradient[i]);
        }
    }

    private void Load(ReadOnlySpan<double> point)
    {
        point[.._n].CopyTo(_slots);
        point[_n..].CopyTo(_slots.AsSpan(^1));
        for (int i = 0; i < _equations.Inputs.Length; i++)
        {
            _slots[_firstInput + i] = _equations.Inputs[i].Formula.Value(_slots);
        }
    }

    private void Advance(double[] point, double[] increment)
    {
        if (_implicit is null)
        {
            _explicit.Advance(point, [_equations.Dt], _control, increment);
            bool isStiff = _control[0].OutOfBudget && _n <= ImplicitExtrapolation.MaxDimension;
            _implicit = isStiff ? new(this, Integrated) : null;
        }

        _implicit?.Advance(point, _equations.Dt, increment);
    }

    private InputException Failure(double[] start, double time)
    {
        string[] values = [.. _equations.Columns.Zip(start, (name, value) => Invariant($"{name} = {value:G4}"))];
        string stiffness =
            _n > ImplicitExtrapolation.MaxDimension
                ? Invariant(
                    $" Or they are stiff, which a state of over {ImplicitExtrapolation.MaxDimension} elements may not be."
                )
                : "";
        return new InputException(
            Invariant(
                $"{_equations.Origin}: from the start {values.Abbreviated()}, the equations cannot be followed past t = {time:G4}. "
            )
                + $"They blow up there, are undefined, or turn too often in one step.{stiffness} Narrow the starts, or lower dt or rows."
        );
    }
}
