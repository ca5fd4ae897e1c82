using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Reports.Tables;

/// <summary>A sweep in tidy form: a row for each trial, or for each point of each loss curve.</summary>
internal static class TrialRecords
{
    private static readonly (string, Func<Trial, object?>)[] Model =
    [
        ("trial", trial => trial.Row.Id),
        ("dataset", trial => trial.Cell.Dataset),
        ("base", trial => trial.Cell.Base.Word()),
        ("variant", trial => trial.Cell.Variant.Word()),
        ("k", trial => trial.Cell.K),
        ("seed", trial => trial.Row.Seed),
    ];

    private static readonly (string, Func<Trial, object?>)[] Outcome =
    [
        ("state", trial => trial.Row.State.Word()),
        ("one_step", trial => trial.Row.OneStep),
        ("vpt", trial => trial.Row.Vpt),
        ("validation_one_step", trial => trial.Row.Validation?.OneStep),
        ("validation_vpt", trial => trial.Row.Validation?.Vpt),
        ("train_seconds", trial => trial.Row.TrainSeconds),
        ("evaluation_seconds", trial => trial.Row.EvaluationSeconds),
        ("shared_training", trial => trial.Row.SharedTraining),
        ("reused", trial => trial.Row.Reused),
        ("attempts", trial => trial.Row.Attempts),
        ("node", trial => trial.Row.Node),
        ("used_engine", trial => trial.Row.Engine),
        ("used_device", trial => trial.Row.Device),
        ("version", trial => trial.Row.Version),
        ("divergence", trial => trial.Row.Divergence?.Cause.Word()),
        ("diverged_at", trial => trial.Row.Divergence?.Iteration),
        ("error", trial => trial.Row.Error),
    ];

    /// <summary>With every setting, under its name in a sweep file.</summary>
    public static Records Scores(SweepTable table)
    {
        IEnumerable<string> settings = Axes(table).Union(Setting.Resolved.Select(setting => setting.Name));
        return Records.Of(Trials(table), [.. Model, .. settings.Select(SettingColumn), .. Outcome]);
    }

    /// <summary>With the settings that differ. The column <c>trial</c> joins it to <see cref="Scores"/>.</summary>
    public static Records Losses(SweepTable table, IReadOnlyDictionary<string, LossPoint[]> curves)
    {
        Records trials = Records.Of(Trials(table), [.. Model, .. Axes(table).Select(SettingColumn)]);
        IEnumerable<object?[]> rows =
            from trial in trials.Rows
            from point in curves.GetValueOrDefault((string)trial[0]!, [])
            select (object?[])[.. trial, point.Iteration, point.Loss];
        return new([.. trials.Names, "iteration", "loss"], rows);
    }

    private static IEnumerable<string> Axes(SweepTable table) =>
        table.Cells.SelectMany(cell => cell.Axes.Keys).Distinct();

    private static IEnumerable<Trial> Trials(SweepTable table) =>
        table.Cells.SelectMany(cell => cell.Trials.Select(row => new Trial(cell, row)));

    private static (string, Func<Trial, object?>) SettingColumn(string name) =>
        (name, trial =>
            Records.Plain(trial.Cell.Settings.GetValueOrDefault(name) ?? trial.Cell.Axes.GetValueOrDefault(name))
        );

    private sealed record Trial(Cell Cell, TrialRow Row);
}
