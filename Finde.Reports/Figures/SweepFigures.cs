using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Reports.Figures;

/// <summary>Chooses what a sweep's figures show. However large the sweep, they read and roll out a bounded number of models.</summary>
/// <param name="readModel">Null for a trial that has none.</param>
/// <param name="readContent">A user's measurements, by their hash.</param>
internal sealed class SweepFigures(
    SweepReport report,
    Func<string, Task<byte[]?>> readModel,
    Func<string, Task<byte[]>> readContent
)
{
    private const int MaxScored = 24;
    private const int MaxRolledOut = 6;
    private const int MaxCurves = 12;
    private const int MaxSteps = 10_000;
    private const int SeriesForMoments = 200;

    /// <summary>From the table alone.</summary>
    public static FigureGroup[] Scores(SweepReport report) =>
        [
            .. Columns(report)
                .Take(MaxScored)
                .Select(column => new FigureGroup(
                    column.Title,
                    [ScoreFigure.Draw(column.Name + "-scores", [.. column.Cells.Select(cell => cell.Cell)])]
                )),
        ];

    /// <summary>From the stored models: loss curves, and the truth beside the base model and the best FINDE.</summary>
    public Task<FigureGroup[]> Models(CancellationToken cancellation) =>
        Task.WhenAll(
            Columns(report)
                .Take(MaxRolledOut)
                .Select(column => Task.Run(() => Draw(column, cancellation), cancellation))
        );

    private static IEnumerable<Column> Columns(SweepReport report) =>
        report
            .Table.Cells.Zip(report.Plan.Cells, (cell, planned) => new CellWithSettings(cell, planned.Settings))
            .GroupBy(choice => (choice.Cell.Dataset, choice.Cell.Base, choice.Cell.EvaluateOn))
            .Select(
                (cells, i) =>
                    new Column(
                        Invariant($"{i + 1}-{cells.Key.Dataset.Slug("data")}-{cells.Key.Base.Word()}"),
                        Titles.Column(cells.First().Cell)
                            + (cells.Key.EvaluateOn == EvaluateOn.Train ? ", on the training series" : ""),
                        [.. cells]
                    )
            )
            .Where(column => column.Cells.Any(choice => choice.Cell.Successful > 0));

    private static CellWithSettings? Best(IEnumerable<CellWithSettings> cells) =>
        cells
            .Where(choice => choice.Cell.Successful > 0)
            .MaxBy(choice => (choice.Cell.Vpt.Median, -choice.Cell.OneStep.Median));

    private async Task<Checkpoint> Read(CellWithSettings choice) =>
        Checkpoint.Read(
            await readModel(choice.MedianTrial.Id) ?? throw new InvalidDataException("A trial has been deleted.")
        );

    private async Task<FigureGroup> Draw(Column column, CancellationToken cancellation)
    {
        List<Figure> figures = [];
        try
        {
            List<(Cell, int, Checkpoint)> curves = [];
            foreach (
                CellWithSettings choice in column
                    .Cells.GroupBy(choice => choice.Cell.Variant)
                    .OrderBy(variant => variant.Key)
                    .SelectMany(variant =>
                        variant
                            .GroupBy(choice => (choice.Cell.Known is not null, choice.Cell.K))
                            .OrderBy(same => same.Key)
                            .Select(Best)
                            .OfType<CellWithSettings>()
                            .Take(MaxCurves)
                    )
            )
            {
                curves.Add((choice.Cell, choice.Settings.Iterations, await Read(choice)));
            }

            figures.Add(LossFigure.Draw(column.Name + "-loss", [.. curves]));
            CellWithSettings? finde = Best(
                column.Cells.Where(choice => choice.Cell.Variant is Variant.CFinde or Variant.DFinde)
            ) ?? Best(column.Cells.Where(choice => choice.Cell.Variant == Variant.Npm));
            CellWithSettings? baseline = Best(
                column.Cells.Where(choice =>
                    choice.Cell.Variant == Variant.Base
                    && (finde is null || choice.Settings.Data == finde.Settings.Data)
                )
            );
            CellWithSettings[] shown = [.. new[] { baseline, finde }.OfType<CellWithSettings>()];
            figures.AddRange(await RollOut(column.Name, shown, cancellation));
            string series = shown[0].Cell.EvaluateOn == EvaluateOn.Train ? "training" : "test";
            return new(
                column.Title,
                [.. figures],
                $"The rollouts follow the first {series} series. Each is the middle seed of the cell with the best median VPT: {string.Join(" and ", shown.Select(choice => choice.Describe()))}."
            );
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return new(column.Title, [.. figures], $"Some figures cannot be drawn. {error.Message}");
        }
    }

    private async Task<List<Figure>> RollOut(string name, CellWithSettings[] shown, CancellationToken cancellation)
    {
        DataSettings settings = shown[0].Settings.Data;
        byte[] content = settings.Content is null ? [] : await readContent(settings.Content);
        Dataset data = (
            settings with
            {
                TrainSeries = Math.Min(settings.TrainSeries, SeriesForMoments),
                TestSeries = 1,
                TestSteps = Math.Min(settings.TestSteps, MaxSteps),
            }
        ).Load(_ => content, cancellation);
        Series truth = data.Test.Series[0];
        List<Rollout> rollouts = [new("truth", Palette.Black, truth)];
        List<Figure> learned = [];
        foreach (CellWithSettings choice in shown)
        {
            Checkpoint end = await Read(choice);
            using var model = new LoadedModel(end.Model, end.Parameters);
            double[] states =
            [
                .. model
                    .Rollout(truth[0].ToArray(), truth.Intervals.TakeWhile(_ => !cancellation.IsCancellationRequested))
                    .SelectMany(state => state),
            ];
            cancellation.ThrowIfCancellationRequested();
            rollouts.Add(
                new(
                    Titles.Model(choice.Cell),
                    Palette.Of(choice.Cell.Variant),
                    new Series(states, truth.Intervals[..(states.Length / truth.Dimension - 1)])
                )
            );
            learned.AddRange(
                choice.Cell.K > 0
                    ?
                    [
                        new DriftFigures(data, [.. rollouts]).Learned(
                            name + "-learned-drift",
                            model,
                            choice.Settings.KnownCount
                        ),
                    ]
                    : []
            );
        }

        var drift = new DriftFigures(data, [.. rollouts]);
        var reader = new KnownInvariants(settings.Source, data.Columns);
        (string caption, KnownInvariant[] laws) =
            settings.Content is null ? ("The drift of the system's true invariants.", reader.Read(KnownInvariants.All))
            : report.Verdict is { } verdict
                ? (
                    "The drift of the formulas that were found.",
                    [.. verdict.Formulas.SelectMany(formula => reader.Read(formula.Expression))]
                )
            : ("The drift of the known invariants.", reader.Resolve(shown[^1].Settings.Known));
        return
        [
            .. new MotionFigures(data, settings.Source, [.. rollouts]).Draw(name),
            drift.Error(name + "-error"),
            .. laws.Length > 0 ? [drift.Known(name + "-true-drift", caption, laws)] : Array.Empty<Figure>(),
            .. learned,
        ];
    }

    /// <param name="Name">The start of its figures' names.</param>
    private sealed record Column(string Name, string Title, CellWithSettings[] Cells);

    private sealed record CellWithSettings(Cell Cell, TrialSettings Settings)
    {
        /// <summary>By VPT, so that no figure shows a lucky seed.</summary>
        public TrialRow MedianTrial =>
            Cell
                .Trials.Where(trial => trial.State == TrialState.Finished)
                .OrderBy(trial => trial.Vpt)
                .ElementAt((Cell.Successful - 1) / 2);

        public string Describe() =>
            Invariant(
                $"{Titles.Model(Cell)} ({string.Join(", ", new[] { Titles.Axes(Cell), Invariant($"seed {MedianTrial.Seed}"), $"trial {MedianTrial.Id[..8]}" }.Where(part => part.Length > 0))})"
            );
    }
}
