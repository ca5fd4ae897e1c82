using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Finde.Core.Solvers;

/// <summary>
/// For stiff equations: the linearly implicit Euler method, (I − hJ)δ = h·f, in 1, 2, … substeps, extrapolated to h = 0
/// (Deuflhard, SIAM Review 27, 1985). It needs no Newton iteration, and stays of its order with an inexact J.
/// </summary>
internal sealed class ImplicitExtrapolation(IVectorField field, int dimension)
{
    /// <summary>A step's work grows as the cube of the state. Here a series takes about a minute.</summary>
    public const int MaxDimension = 200;

    /// <summary>The extrapolation magnifies rounding a thousandfold at this order, and threefold more at the next.</summary>
    private const int Order = 7;

    private const double Tolerance = 1e-10;

    /// <summary>An element below this share of the largest is held to the tolerance of one of that size.</summary>
    private const double Negligible = 1e-6;

    /// <summary>About the root of the rounding, where a forward difference errs least.</summary>
    private const double Nudge = 1e-8;

    /// <summary>In one interval. A relaxation oscillator takes some hundreds for each jump.</summary>
    private const int MaxSteps = 20_000;

    /// <summary>The control reads only its order and its budget. The embedded estimate errs as h to that order.</summary>
    private StepControl _control = new(new Solver(Tableau.Euler with { Order = Order }, MaxSteps: MaxSteps));

    /// <summary>Writes u(Δt) − u(0), or NaN if the field is undefined or the budget runs out.</summary>
    public void Advance(ReadOnlySpan<double> start, double interval, Span<double> increment)
    {
        var state = new double[dimension];
        increment.Clear();
        _control.BeginInterval();
        while (!_control.Arrived && !_control.OutOfBudget)
        {
            Spans.Add(start, increment, state);
            (Vector<double> change, double error) = Step(Vector<double>.Build.Dense(state), _control.Step * interval);
            if (_control.AdaptStepSize(error))
            {
                Spans.AddScaled(change.AsArray(), 1, increment);
            }
        }

        if (!_control.Arrived)
        {
            increment.Fill(double.NaN);
        }
    }

    /// <returns>The increment, and its error as a multiple of the tolerance.</returns>
    private (Vector<double> Change, double Error) Step(Vector<double> state, double length)
    {
        Matrix<double> jacobian = Jacobian(state);

        // Aitken and Neville's table, of which one row is kept. Its first entry is the best.
        var table = new Vector<double>[Order];
        for (int substeps = 1; substeps <= Order; substeps++)
        {
            table[substeps - 1] = Euler(state, jacobian, length / substeps, substeps);
            for (int fewer = substeps - 1; fewer >= 1; fewer--)
            {
                double weight = (double)fewer / (substeps - fewer);
                table[fewer - 1] = table[fewer] + weight * (table[fewer] - table[fewer - 1]);
            }
        }

        Vector<double> sizes = Sizes(state).PointwiseMaximum(Sizes(state + table[0]));
        Vector<double> errors = (table[0] - table[1]).PointwiseDivide(sizes);
        return (table[0], Spans.Norm(errors.AsArray()) / Tolerance);
    }

    private Vector<double> Euler(Vector<double> state, Matrix<double> jacobian, double length, int substeps)
    {
        LU<double> system = (Matrix<double>.Build.DenseIdentity(dimension) - length * jacobian).LU();
        Vector<double> change = Vector<double>.Build.Dense(dimension);
        for (int substep = 0; substep < substeps; substep++)
        {
            change += system.Solve(length * Rates(state + change));
        }

        return change;
    }

    private Matrix<double> Jacobian(Vector<double> state)
    {
        Vector<double> rates = Rates(state);
        Vector<double> nudges = Nudge * Sizes(state);

        Vector<double> Column(int j)
        {
            Vector<double> nudged = state.Clone();
            nudged[j] += nudges[j];
            return (Rates(nudged) - rates) / (nudged[j] - state[j]);
        }

        return Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, dimension).Select(Column));
    }

    /// <summary>Each element's size. A state of zeros has none of its own, and counts as one of ones.</summary>
    private static Vector<double> Sizes(Vector<double> state)
    {
        double largest = state.AbsoluteMaximum();
        return state.PointwiseAbs() + Negligible * (largest > 0 ? largest : 1);
    }

    private Vector<double> Rates(Vector<double> state)
    {
        var rates = new double[dimension];
        field.Evaluate(state.AsArray(), rates);
        return Vector<double>.Build.Dense(rates);
    }
}
