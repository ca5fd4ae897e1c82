using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Finde.Core.Models;

/// <summary>
/// dFINDE's prediction: solves δ = G(δ), where G(δ) = P(M̄(u + δ, u)) δ̂. Fixed-point iteration from δ̂ settles nearly
/// every row; a damped Newton method takes the rest. Residuals are ‖G(δ) − δ‖ / ‖δ̂‖.
/// </summary>
/// <param name="quickNewton">See <see cref="Trials.TrialSettings.QuickNewton"/>.</param>
internal sealed class ImplicitStep(IModel model, bool quickNewton = false) : IStepCorrection
{
    private const int FixedPointRounds = 50;
    private const int NewtonRounds = 20;
    private const int Halvings = 8;

    /// <summary>Where Newton's method finds an acceptable step at all, it nearly always does so within this many.</summary>
    private const int QuickNewtonRounds = 10;

    /// <summary>A round that leaves more than this share of an acceptable residual has reached the rounding.</summary>
    private const double MinProgress = 0.8;

    /// <summary>Newton's line search takes the longest step that leaves less than this share of the residual.</summary>
    private const double SufficientDecrease = 0.99;

    private readonly int _n = model.Shape.Dimension;
    private readonly Projection _projection = new(model.Shape, model.Capacity);
    private readonly int[] _open = new int[model.Capacity];
    private readonly double[] _residuals = new double[model.Capacity];
    private readonly double[] _baseSteps = Table(model);
    private readonly double[] _states = Table(model);
    private readonly double[] _guesses = Table(model);
    private readonly double[] _images = Table(model);

    /// <summary>A residual at which to stop at once.</summary>
    private double Exact => 8 * model.Epsilon;

    /// <summary>A residual to accept once it stops falling: rounding, magnified by an ill-conditioned MMᵀ.</summary>
    private double Acceptable => Math.Sqrt(model.Epsilon);

    /// <summary>
    /// Replaces the base model's steps δ̂, [rows, N], with the solutions, or with NaN where none is found.
    /// </summary>
    public void Correct(ReadOnlySpan<double> states, Span<double> increments)
    {
        int rows = states.Length / _n;
        int count = rows;
        increments.CopyTo(_baseSteps);
        for (int row = 0; row < rows; row++)
        {
            _open[row] = row;
            _residuals[row] = double.PositiveInfinity;
        }

        for (int round = 0; round < FixedPointRounds && count > 0; round++)
        {
            count = Iterate(states, increments, count, round);
        }

        for (int row = 0; row < rows; row++)
        {
            Span<double> increment = increments.Row(row, _n);
            if (
                _residuals[row] > Acceptable
                && (
                    double.IsInfinity(_residuals[row])
                    || !Newton(states.Row(row, _n), _baseSteps.Row(row, _n), increment)
                )
            )
            {
                increment.Fill(double.NaN);
            }
        }
    }

    private static double[] Table(IModel model) => new double[model.Capacity * model.Shape.Dimension];

    /// <summary>One round of δ ← G(δ) on the open rows. A row closes when it is exact or no longer improves.</summary>
    private int Iterate(ReadOnlySpan<double> states, Span<double> increments, int count, int round)
    {
        for (int i = 0; i < count; i++)
        {
            Load(i, states.Row(_open[i], _n), increments.Row(_open[i], _n), _baseSteps.Row(_open[i], _n));
        }

        Map(count);
        int kept = 0;
        for (int i = 0; i < count; i++)
        {
            int row = _open[i];
            Span<double> difference = _guesses.Row(i, _n);
            Spans.AddScaled(_images.Row(i, _n), -1, difference);
            double residual = Spans.Norm(difference) / (Spans.Norm(_baseSteps.Row(row, _n)) + double.Epsilon);
            if (residual < _residuals[row])
            {
                // The image is nearer than the guess by about the factor that the last round gained.
                double gain = round == 0 ? 1 : residual / _residuals[row];
                _residuals[row] = residual;
                _images.Row(i, _n).CopyTo(increments.Row(row, _n));
                if (residual > Acceptable || (gain * residual > Exact && (round == 0 || gain < MinProgress)))
                {
                    _open[kept++] = row;
                }
            }
        }

        return kept;
    }

    private bool Newton(ReadOnlySpan<double> state, ReadOnlySpan<double> baseStep, Span<double> increment)
    {
        double scale = Spans.Norm(baseStep);
        double nudge = Math.Sqrt(model.Epsilon) * scale;
        double[] guess = increment.ToArray();
        double[] residual = Residuals(state, baseStep, [guess])[0];
        int rounds = quickNewton ? QuickNewtonRounds : NewtonRounds;
        double goal = quickNewton ? Acceptable : Exact;
        for (int round = 0; round < rounds && Spans.Norm(residual) > goal * scale; round++)
        {
            double[][] nudged =
            [
                .. Enumerable
                    .Range(0, _n)
                    .Select(j => guess.Select((value, i) => i == j ? value + nudge : value).ToArray()),
            ];
            double[][] columns = Residuals(state, baseStep, nudged);
            var slopes = DenseMatrix.Create(_n, _n, (i, j) => (columns[j][i] - residual[i]) / nudge);
            var move = slopes.LU().Solve(new DenseVector(residual));

            if (SearchLine(state, baseStep, guess, move.ToArray(), Spans.Norm(residual)) is not { } better)
            {
                break;
            }

            (guess, residual) = better;
        }

        guess.CopyTo(increment);
        return Spans.Norm(residual) <= Acceptable * scale;
    }

    /// <summary>The longest share of a move that lowers the residual enough. Null if there is none.</summary>
    private (double[] Guess, double[] Residual)? SearchLine(
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> baseStep,
        double[] guess,
        double[] move,
        double residual
    )
    {
        double[] Moved(int halvings) => [.. guess.Select((value, i) => value - Math.ScaleB(move[i], -halvings))];

        // The whole move nearly always serves, so the shorter ones wait for its outcome.
        foreach ((int first, int count) in (ReadOnlySpan<(int, int)>)[(0, 1), (1, Halvings - 1)])
        {
            double[][] candidates = [.. Enumerable.Range(first, count).Select(Moved)];
            double[][] outcomes = Residuals(state, baseStep, candidates);
            int better = Array.FindIndex(outcomes, outcome => Spans.Norm(outcome) < SufficientDecrease * residual);
            if (better >= 0)
            {
                return (candidates[better], outcomes[better]);
            }
        }

        return null;
    }

    /// <summary>G(δ) − δ for several guesses at one state.</summary>
    private double[][] Residuals(ReadOnlySpan<double> state, ReadOnlySpan<double> baseStep, double[][] guesses)
    {
        var residuals = new List<double[]>();
        foreach (double[][] chunk in guesses.Chunk(model.Capacity))
        {
            for (int i = 0; i < chunk.Length; i++)
            {
                Load(i, state, chunk[i], baseStep);
            }

            Map(chunk.Length);
            for (int i = 0; i < chunk.Length; i++)
            {
                Spans.AddScaled(chunk[i], -1, _images.Row(i, _n));
                residuals.Add(_images.Row(i, _n).ToArray());
            }
        }

        return [.. residuals];
    }

    private void Load(int i, ReadOnlySpan<double> state, ReadOnlySpan<double> guess, ReadOnlySpan<double> baseStep)
    {
        state.CopyTo(_states.Row(i, _n));
        guess.CopyTo(_guesses.Row(i, _n));
        baseStep.CopyTo(_images.Row(i, _n));
    }

    /// <summary>Turns the loaded base steps into G(δ).</summary>
    private void Map(int count)
    {
        model.DiscreteJacobian(
            _states.AsSpan(0, count * _n),
            _guesses.AsSpan(0, count * _n),
            _projection.Jacobians(count)
        );
        _projection.Apply(_images.AsSpan(0, count * _n));
    }
}
