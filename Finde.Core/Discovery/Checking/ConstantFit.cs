using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Checking;

/// <summary>
/// Fits a given formula's constants to the training series, by Levenberg-Marquardt from several starts. It minimises the
/// variance along the series, over what the state's noise would give it, so that shrinking the formula gains nothing.
/// </summary>
internal sealed class ConstantFit
{
    private const int MaxRows = 2000;
    private const int Starts = 24;
    private const int MaxIterations = 40;
    private const int MaxDigits = 10;

    /// <summary>After this many starts have ended at the best misfit so far, no further one is tried.</summary>
    private const int Confirmations = 4;

    /// <summary>Rounding may raise χ² by this much for each constant, which seldom refuses the true values.</summary>
    private const double RoundingAllowance = 8;

    /// <summary>On clean data, rounding may add this drift, or this share of what there is.</summary>
    private const double RoundingDrift = 3e-7;
    private const double RoundingShare = 0.2;

    /// <summary>Stands for a residual where the formula is undefined. It exceeds any real one.</summary>
    private const double Undefined = 1e6;

    private readonly GivenFormula _given;
    private readonly Observations _data;
    private readonly CancellationToken _cancellation;

    /// <summary>[series][row][column], in the measurements' order of columns.</summary>
    private readonly double[][][] _states;

    /// <summary>Each column's noise, or on clean data its deviation. A parameter has none.</summary>
    private readonly double[] _errors;

    public ConstantFit(GivenFormula given, Observations data, CancellationToken cancellation)
    {
        (_given, _data, _cancellation) = (given, data, cancellation);
        int[] places = [.. Enumerable.Range(0, data.Order.Length).Select(column => Array.IndexOf(data.Order, column))];
        int stride = data.Train.Rows / MaxRows + 1;
        double[][] Sample(Data.Series series) =>
            [
                .. Enumerable
                    .Range(0, series.Steps / stride + 1)
                    .Select(row => places.Select(place => series[row * stride][place]).ToArray()),
            ];

        _states = [.. data.Train.Series.Select(Sample)];
        double[] errors = data.IsNoisy ? data.Noise.Bound : data.Deviation;
        _errors = [.. places.Select(errors.ElementAtOrDefault)];
    }

    private int Rows => _states.Sum(series => series.Length);

    public double[] Run() => _given.Constants.Length == 0 ? [] : Round(Best());

    /// <summary>The nearest fit, unrounded, for constants that are factors on numbers which are nearly right.</summary>
    public double[] FromOnes() => Refine([.. _given.Constants.Select(_ => 1.0)], 0);

    /// <summary>The first start is all ones. The others have random signs, and sizes over six decades.</summary>
    private double[] Best()
    {
        var random = new SeededRandom(0, SeededRandom.Purpose.ConstantStarts);
        double[] best = [];
        double least = double.PositiveInfinity;
        for (int start = 0, confirmed = 0; start < Starts && confirmed < Confirmations; start++)
        {
            double decades = 3.0 * start / Starts;
            double Draw(string _) =>
                start == 0 ? 1 : (2 * random.Below(2) - 1) * Math.Pow(10, random.Uniform(-decades, decades));

            double[] guess = [.. _given.Constants.Select(Draw)];

            // Left unscaled, the residuals are linear in a weight, which one step then finds whatever its size.
            foreach (double[] from in new[] { guess, Refine(guess, 0, isScaled: false) })
            {
                double[] fitted = Refine(from, 0);
                double misfit = Misfit(fitted);
                confirmed = misfit < least / 2 ? 0 : confirmed + (misfit < 2 * least && IsPlausible(misfit) ? 1 : 0);
                (best, least) = misfit < least ? (fitted, misfit) : (best, least);
            }
        }

        return best;
    }

    private bool IsPlausible(double misfit) =>
        _data.IsNoisy ? misfit < 2 : Math.Sqrt(misfit) < Observations.SimulatorError;

    /// <summary>Each constant in turn gets the fewest digits that fit, with the later ones fitted again.</summary>
    private double[] Round(double[] constants)
    {
        double least = Misfit(constants);
        double limit = _data.IsNoisy
            ? least * (1 + RoundingAllowance * constants.Length / Rows)
            : least * (1 + RoundingShare) + RoundingDrift * RoundingDrift;
        for (int index = 0; index < constants.Length; index++)
        {
            double[] earlier = constants;
            double[] Rounded(int digits) =>
                [.. earlier[..index], Rounding.ToDigits(earlier[index], digits), .. earlier[(index + 1)..]];

            // A constant that only sets the scale is 1.
            double[] rescaled = [.. earlier[..index], .. earlier[index..].Select(value => value / earlier[index])];
            double[] unit = [.. earlier[..index], 1, .. earlier[(index + 1)..]];
            IEnumerable<double[]> tries = Enumerable
                .Range(1, MaxDigits)
                .Select(Rounded)
                .Prepend(unit)
                .Prepend(rescaled);
            constants = tries
                .Select(tried => Refine(tried, index + 1))
                .FirstOrDefault(tried => Misfit(tried) <= limit, earlier);
        }

        return constants;
    }

    /// <param name="first">The constants before this one stay as they are.</param>
    private double[] Refine(double[] start, int first, bool isScaled = true)
    {
        _cancellation.ThrowIfCancellationRequested();
        if (first == start.Length || !Spans.AllFinite(start))
        {
            return start;
        }

        Vector<double> zeros = Vector<double>.Build.Dense(Rows);
        Vector<double> Model(Vector<double> free, Vector<double> _) =>
            Vector<double>.Build.Dense(Residuals([.. start[..first], .. free], isScaled));

        try
        {
            IObjectiveModel objective = ObjectiveFunction.NonlinearModel(Model, zeros, zeros);
            var minimizer = new LevenbergMarquardtMinimizer(
                initialMu: 1e-6,
                functionTolerance: 0,
                gradientTolerance: 0,
                stepTolerance: 1e-11,
                maximumIterations: MaxIterations
            );
            return [.. start[..first], .. minimizer.FindMinimum(objective, start[first..]).MinimizingPoint];
        }
        catch (MathNet.Numerics.NonConvergenceException)
        {
            return start;
        }
    }

    private double Misfit(double[] constants) => Math.Pow(Residuals(constants, isScaled: true).RootMeanSquare(), 2);

    private double[] Residuals(double[] constants, bool isScaled)
    {
        Expression formula = _given.With(constants);
        double scale = isScaled ? Sensitivity(formula) : 1;
        List<double> residuals = [];
        foreach (double[][] series in _states)
        {
            double[] values = Array.ConvertAll(series, state => formula.Value(state));
            double level = ArrayStatistics.Mean(values);
            residuals.AddRange(
                Array.ConvertAll(values, value =>
                    (value - level) / scale is var residual && double.IsFinite(residual) ? residual : Undefined
                )
            );
        }

        return [.. residuals];
    }

    /// <summary>The root mean square of the change that the columns' errors give the formula.</summary>
    private double Sensitivity(Expression formula)
    {
        var gradient = new double[_errors.Length];
        double squares = 0;
        foreach (double[] state in _states.SelectMany(series => series))
        {
            Array.Clear(gradient);
            formula.AddGradient(state, 1, gradient);
            for (int column = 0; column < gradient.Length; column++)
            {
                squares += gradient[column] * gradient[column] * _errors[column] * _errors[column];
            }
        }

        return Math.Sqrt(squares / Rows);
    }
}
