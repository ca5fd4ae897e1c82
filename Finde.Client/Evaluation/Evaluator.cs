using System.Text.Json;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Serialization;
using Finde.Core.Text;
using Finde.Core.Trials;

namespace Finde.Client.Evaluation;

/// <summary>Answers the requests of <c>finde evaluate</c>. A mistaken one gets an error, and the next is heard.</summary>
/// <param name="data">What the model was trained on, or null for an exported one. Only a prediction asks for it.</param>
internal sealed class Evaluator(LoadedModel model, Lazy<Task<Measurements>>? data) : IDisposable
{
    /// <summary>A reply is one line, and this many numbers make it half a gigabyte.</summary>
    private const int MaxNumbers = 50_000_000;

    private readonly ModelField _field = new(model);

    private ModelDescription Description => model.Description;

    private int Width => Description.Columns.Count;

    public async Task<Reply> Answer(string line, CancellationToken cancellation)
    {
        try
        {
            return Json.Read<Request>(line) switch
            {
                { Field: { } states } => Evaluate(_field.At, states),
                { Invariants: { } states } => Evaluate(model.Invariants, states),
                { Predict: { } starts } request => await Predict(Plan(starts, request), cancellation),
                _ => throw new InputException("A request needs one of field, invariants and predict."),
            };
        }
        catch (Exception error) when (error is InputException or JsonException)
        {
            return new(null, [], error.Message.FirstLine());
        }
    }

    public void Dispose() => _field.Dispose();

    private Reply Evaluate(Func<double[], double[]> function, byte[] states) =>
        new(Rows.Write(function(Rows.Read(states, Width))), []);

    private Forecast[] Plan(byte[] rows, Request request)
    {
        double[] starts = Rows.Read(rows, Width);
        if (starts.Length == 0 || !Spans.AllFinite(starts))
        {
            throw new InputException("A prediction needs a start of finite numbers.");
        }

        int maxSteps = MaxNumbers / starts.Length - 1;
        if (request.Steps < 0 || request.Steps > maxSteps)
        {
            throw new InputException($"steps must be from 0 to {maxSteps}, for a reply of {MaxNumbers:N0} numbers.");
        }

        double dt = Forecast.CheckedStep(request.Dt ?? Description.Dt, Description);
        InputCourse? inputs = request.Inputs is { } samples ? Course(samples, dt) : null;
        return [.. starts.Chunk(Width).Select(start => Forecast.Of(Description, start, inputs, request.Steps, dt))];
    }

    private InputCourse Course(byte[] rows, double dt)
    {
        int count = Description.Inputs?.Length ?? throw new InputException("The model has no inputs.");
        double[] samples = Rows.Read(rows, count);
        int steps = samples.Length / count - 1;
        return steps > 0 && Spans.AllFinite(samples)
            ? InputCourse.OfEach([new Series(samples, [.. Enumerable.Repeat(dt, steps)])])[0]
            : throw new InputException("The inputs need two rows or more, of finite numbers.");
    }

    private async Task<Reply> Predict(Forecast[] forecasts, CancellationToken cancellation)
    {
        List<string> warnings = data is null ? [] : [.. Forecast.Warnings(forecasts, await data.Value)];
        int length = forecasts[0].Steps + 1;
        var paths = new double[forecasts.Length * length * Width];
        Array.Fill(paths, double.NaN);
        foreach ((int series, Forecast forecast) in forecasts.Index())
        {
            int filled = 0;
            foreach (double[] state in forecast.States(model))
            {
                cancellation.ThrowIfCancellationRequested();
                state.CopyTo(paths, (series * length + filled++) * Width);
            }

            if (filled < length)
            {
                warnings.Add($"The model broke down {filled - 1} steps from start {series + 1}. The rest is NaN.");
            }
        }

        return new(Rows.Write(paths), [.. warnings]);
    }
}
