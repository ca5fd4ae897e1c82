using Finde.Core.Data;
using Finde.Core.Models;
using static System.FormattableString;

namespace Finde.Core.Trials;

/// <summary>A rollout at the times that a user asks for, which need not be those of the model's own steps.</summary>
/// <param name="Start">A number for every column.</param>
/// <param name="Dt">The length of each step. Null takes the steps between the samples of the inputs.</param>
/// <param name="Inputs">Null keeps any inputs as they are at the start.</param>
internal sealed record Forecast(double[] Start, int Steps, double? Dt, InputCourse? Inputs = null)
{
    public const int DefaultSteps = 1000;
    private const int MaxSteps = 10_000_000;

    /// <summary>A step may be this many of the model's own, which take some seconds.</summary>
    private const double MaxParts = 1e6;

    /// <summary>A step that passes a whole number of the model's own by this share of one takes no further one.</summary>
    private const double TimeRounding = 1e-6;

    /// <summary>Fills in what was not asked for from the inputs, or else from the model.</summary>
    /// <exception cref="InputException">The model or the inputs do not reach so far.</exception>
    public static Forecast Of(ModelDescription model, double[] start, InputCourse? inputs, int? steps, double? dt)
    {
        if (steps is < 0 or > MaxSteps)
        {
            throw new InputException(Invariant($"--steps must be from 0 to {MaxSteps}."));
        }

        if (inputs is null or { IsEndless: true })
        {
            return new(start, steps ?? DefaultSteps, CheckedStep(dt ?? model.Dt, model), inputs);
        }

        CheckedStep(dt ?? inputs.Samples.Intervals.Max(), model);
        int covered = dt is { } length ? (int)Math.Min(inputs.StepsOf(length), MaxSteps) : inputs.Samples.Steps;
        return steps > covered
            ? throw new InputException(
                Invariant(
                    $"The inputs cover {covered} steps, to t = {inputs.Times[^1]:G6}, and {steps} were asked for."
                )
            )
            : new(start, steps ?? covered, dt, inputs);
    }

    /// <exception cref="InputException">The model cannot step so far.</exception>
    public static double CheckedStep(double dt, ModelDescription model) =>
        dt > 0 && dt / model.Dt - TimeRounding <= MaxParts
            ? dt
            : throw new InputException("dt must be above zero, and at most a million of the model's own steps.");

    /// <summary>A sentence for each way in which some forecasts leave what the model has seen.</summary>
    public static IEnumerable<string> Warnings(Forecast[] forecasts, Measurements data)
    {
        const string Untrusted = "outside the data, where the model cannot be trusted";
        var range = new StateRange(data);
        var far = forecasts
            .Select((forecast, index) => (Number: index + 1, Excess: range.Excess(forecast.Start)))
            .Where(start => start.Excess is not null)
            .ToArray();
        if (far is [var first, ..])
        {
            string others = far.Length > 1 ? Invariant($" So do {far.Length - 1} more.") : "";
            yield return Invariant($"start {first.Number} lies far {Untrusted}: {first.Excess}.{others}");
        }

        foreach (int column in data.Conditions?.All ?? [])
        {
            int input = Array.IndexOf(data.Conditions!.Inputs, column);
            if (range.Outside(column, forecasts.SelectMany(forecast => forecast.Values(column, input))) is { } outside)
            {
                yield return $"{(input < 0 ? "a parameter" : "an input")} lies {Untrusted}: {outside}.";
            }
        }
    }

    /// <summary>After so many steps.</summary>
    public double Time(int steps) => steps * Dt ?? Inputs!.Times[steps];

    /// <summary>The start, and then the state after each step. It ends early if the model breaks down.</summary>
    public IEnumerable<double[]> States(LoadedModel model)
    {
        int taken = 0;
        bool isWithinStep = false;

        IEnumerable<(double, double[])> Parts()
        {
            while (taken < Steps)
            {
                double begin = Time(taken);
                double interval = Dt ?? Inputs!.Samples.Intervals[taken];
                int parts = Math.Max(1, (int)Math.Ceiling(interval / model.Description.Dt - TimeRounding));
                double length = interval / parts;
                taken++;
                for (int part = 1; part <= parts; part++)
                {
                    isWithinStep = part < parts;
                    yield return (length, Inputs?.Mean(begin + (part - 1) * length, begin + part * length) ?? []);
                }
            }
        }

        // The rollout draws one part for each state that it gives, so the counts are those of the state in hand.
        foreach (double[] state in model.Rollout(Start, Parts()).Where(_ => !isWithinStep))
        {
            model.Description.Shape.Conditions?.SetInputs(Inputs?.At(Time(taken)) ?? [], state);
            yield return state;
        }
    }

    /// <summary>All that one parameter or input takes.</summary>
    /// <param name="input">Its place among the inputs, or −1.</param>
    private IEnumerable<double> Values(int column, int input) =>
        input < 0 || Inputs is null
            ? [Start[column]]
            : Inputs.Samples.Column(input).Take(Inputs.Times.Count(time => time <= Time(Steps)));
}
