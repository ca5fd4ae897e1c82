using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Reports.Figures;

/// <summary>Rolls a few models out along one test series, and draws them beside the truth.</summary>
/// <param name="name">The start of the figures' names.</param>
internal sealed class RolloutFigures(string name, Verdict? verdict, ContentReader readContent)
{
    /// <summary>The paper's longest test series.</summary>
    private const int MaxSteps = 10_000;

    /// <summary>The training series give only the columns' deviations here, and this many suffice for that.</summary>
    private const int MaxTrainSeries = 200;

    public List<Figure> Draw((PlottedCell Cell, Checkpoint Model)[] shown, CancellationToken cancellation)
    {
        DataSettings settings = shown[0].Cell.Settings.Data;
        Dataset data = OneTestSeries(settings).Load(readContent, cancellation);
        Series truth = data.Test.Series[0];

        List<Rollout> rollouts = [new("truth", Palette.Black, truth)];
        List<Figure> learned = [];
        foreach (((Cell cell, TrialSettings trial), Checkpoint stored) in shown)
        {
            using var model = new LoadedModel(stored.Model, stored.Parameters);
            rollouts.Add(new(Titles.Model(cell), Palette.Of(cell.Variant), Predict(model, truth, cancellation)));
            if (cell.K > 0)
            {
                learned.Add(
                    new DriftFigures(data, [.. rollouts]).Learned(name + "-learned-drift", model, trial.KnownCount)
                );
            }
        }

        var drift = new DriftFigures(data, [.. rollouts]);
        List<Figure> figures =
        [
            .. new MotionFigures(data, settings.Source, [.. rollouts]).Draw(name),
            drift.Error(name + "-error"),
        ];
        (string caption, KnownInvariant[] invariants) = TrueInvariants(shown[^1].Cell.Settings, data);
        if (invariants.Length > 0)
        {
            figures.Add(drift.Known(name + "-true-drift", caption, invariants));
        }

        return [.. figures, .. learned];
    }

    private static DataSettings OneTestSeries(DataSettings settings) =>
        settings with
        {
            TrainSeries = Math.Min(settings.TrainSeries, MaxTrainSeries),
            TestSeries = 1,
            ValidationSeries = Math.Min(settings.ValidationSeries, 1),
            TestSteps = Math.Min(settings.TestSteps, MaxSteps),
        };

    private static Series Predict(LoadedModel model, Series truth, CancellationToken cancellation)
    {
        Conditions? conditions = model.Description.Shape.Conditions;
        IEnumerable<(double, double[])> steps = truth
            .Intervals.TakeWhile(_ => !cancellation.IsCancellationRequested)
            .Select((interval, step) => (interval, conditions?.InputsOf(truth[step]) ?? []));
        double[][] states = [.. model.Rollout(truth[0].ToArray(), steps)];
        cancellation.ThrowIfCancellationRequested();
        return new Series([.. states.SelectMany(state => state)], truth.Intervals[..(states.Length - 1)]);
    }

    /// <summary>The source's own invariants, or else those that were found or given.</summary>
    private (string Caption, KnownInvariant[] Invariants) TrueInvariants(TrialSettings settings, Dataset data)
    {
        var reader = new KnownInvariants(settings.Data.Source, data.Columns);
        if (settings.Data.Source.Invariants.Count > 0)
        {
            return ("The drift of the system's true invariants.", reader.Read(KnownInvariants.All));
        }

        if (verdict is null)
        {
            return ("The drift of the known invariants.", reader.Resolve(settings.Known));
        }

        // The energy of many bodies is too long to be read back.
        KnownInvariant[] Read(Formula formula)
        {
            try
            {
                return reader.Read(formula.Expression);
            }
            catch (InputException)
            {
                return [];
            }
        }

        KnownInvariant[] found = [.. verdict.Formulas.SelectMany(Read)];
        return ("The drift of the formulas that were found.", found);
    }
}
