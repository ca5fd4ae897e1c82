using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Solvers;
using Finde.Core.Sources;
using Finde.Core.Systems;
using Finde.Core.Text;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Sweeps;

/// <summary>Refuses settings that are each in range but cannot work together.</summary>
internal static class SettingsValidator
{
    private const long MaxDataValues = 250_000_000;
    private const long MaxWorkingBytes = 4L << 30;

    /// <param name="place">Finds the first of some keys that the user wrote.</param>
    public static void Check(TrialSettings settings, Func<string?>? noGpu, Func<string[], YamlNode> place)
    {
        if (Find(settings, settings.Shape, noGpu) is ({ } cause, { } keys))
        {
            throw place(keys).Error(cause);
        }
    }

    /// <summary>The first mistake, and the keys that are most to blame for it.</summary>
    public static (string Cause, string[] Keys)? Find(TrialSettings settings, ModelShape shape, Func<string?>? noGpu)
    {
        DataSettings data = settings.Data;
        int n = shape.Dimension;
        string odd = Invariant(
            $"a state of positions and velocities, so of even size, but the state of {settings.Dataset} has {n} elements."
        );
        long values = n * ((data.TrainSteps + 1L) * data.TrainSeries + (data.TestSteps + 1L) * data.TestSeries);

        // About what one Runge-Kutta stage and its adjoint hold; further stages are recomputed when memory is short.
        long bytes =
            (24L + 3 * shape.K)
            * settings.Batch
            * (shape.Periodic ? n : 1)
            * shape.Width
            * (settings.Precision == Precision.F32 ? 4 : 8);
        return settings switch
        {
            { Variant: not Variant.Base, K: 0, Known: null } => (
                $"variant {settings.Variant.Word()} needs k, the number of invariants, to be 1 or more, or some that are known.",
                ["k", "variant"]
            ),
            _ when settings.K >= n => (
                Invariant(
                    $"k = {settings.K} is too large: the state of {settings.Dataset} has {n} elements, so k can be at most {n - 1}."
                ),
                ["k"]
            ),
            _ when shape.K >= n => (
                Invariant(
                    $"{settings.KnownCount} known and k = {settings.K} are too many: the state of {settings.Dataset} has {n} elements, so there can be at most {n - 1}."
                ),
                ["k", "known"]
            ),
            _ when settings.K > shape.Width => (
                Invariant($"k = {settings.K} independent invariants need a width of at least {settings.K}."),
                ["width", "k"]
            ),
            { Base: BaseModel.Hnn } when n % 2 == 1 => ($"an HNN needs {odd}", ["base"]),
            { SecondOrder: true } when n % 2 == 1 => ($"second-order needs {odd}", ["second-order"]),
            _ when n % 2 == 1 && Tableau.All.Any(tableau => tableau.Name == settings.Solver && tableau.IsPartitioned) =>
                ($"{settings.Solver} needs {odd}", ["solver"]),
            { SecondOrder: true, Base: BaseModel.Node } when shape.Periodic => (
                $"second-order needs positions and velocities, but the state of {settings.Dataset} is one field.",
                ["second-order"]
            ),
            _ when data.Source is DynamicalSystem system && data.Dt > system.MaxDt => (
                $"dt is out of range: {system.Name} can be generated up to {ValueKind.Format(system.MaxDt)}.",
                ["dt"]
            ),
            _ when data.Content is not null && data.TrainSeries + data.TrainSteps + data.TestSeries > 0 => (
                "train-series, train-steps and test-series size a generated dataset. Of a file, every fifth series is held out.",
                ["train-series", "train-steps", "test-series"]
            ),
            _ when values > MaxDataValues => (
                Invariant($"the dataset would hold {values:N0} numbers, and the limit is {MaxDataValues:N0}."),
                ["train-steps", "train-series", "test-steps", "test-series"]
            ),
            _ when bytes > MaxWorkingBytes => (
                Invariant(
                    $"this batch and width need about {bytes >> 30} GiB a trial, and the limit is {MaxWorkingBytes >> 30} GiB."
                ),
                ["batch", "width", "k"]
            ),
            { Engine: EngineChoice.Simd, NeedsTorch: true } => (
                "the simd engine cannot train chnn or npm. With engine auto, they go to torch.",
                ["engine"]
            ),
            { Device: DeviceChoice.Cuda, Engine: EngineChoice.Simd } => (
                "the simd engine runs on the CPU, so it cannot have device cuda.",
                ["device"]
            ),
            { Device: DeviceChoice.Cuda } when noGpu?.Invoke() is { } reason => (
                $"device cuda needs a GPU, but {reason}",
                ["device"]
            ),
            _ => null,
        };
    }
}
