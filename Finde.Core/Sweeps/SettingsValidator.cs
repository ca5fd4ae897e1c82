using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Solvers;
using Finde.Core.Sources;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Sweeps;

/// <summary>Refuses settings that are each in range but cannot work together.</summary>
internal static class SettingsValidator
{
    /// <summary>2 GB as float64, which every silo holds in memory.</summary>
    private const long MaxDataValues = 250_000_000;

    /// <summary>What one slot of an ordinary machine can spare.</summary>
    private const long MaxWorkingBytes = 4L << 30;

    /// <summary>The first problem, or null if there is none.</summary>
    public static SettingsProblem? Find(TrialSettings settings, ModelShape shape, Func<string?>? noGpu) =>
        CheckInvariants(settings, shape)
        ?? CheckPositionsAndVelocities(settings, shape)
        ?? settings.Data.Source.Validate(settings.Data)
        ?? CheckMemory(settings, shape)
        ?? CheckEngine(settings, noGpu);

    /// <summary>Whether the dataset is within the limit on its size.</summary>
    public static bool Fits(DataSettings data) => CountValues(data, data.Source.Dimension) <= MaxDataValues;

    private static long CountValues(DataSettings data, int dimension)
    {
        // A file's size is limited as it is read.
        long heldOutSeries = data.TestSeries == 0 ? 0 : data.TestSeries + data.ValidationSeries;
        return dimension * ((data.TrainSteps + 1L) * data.TrainSeries + (data.TestSteps + 1L) * heldOutSeries);
    }

    private static SettingsProblem? CheckInvariants(TrialSettings settings, ModelShape shape)
    {
        int n = shape.StateSize;
        string state = Invariant($"the state of {settings.Dataset} has {n} elements");
        if (settings is { Variant: not Variant.Base, K: 0, Known: null })
        {
            string variant = settings.Variant.Word();
            return new(
                $"variant {variant} needs k, the number of invariants, to be 1 or more, or some that are known.",
                "k",
                "variant"
            );
        }

        if (settings.K >= n)
        {
            return new(Invariant($"k = {settings.K} is too large: {state}, so k can be at most {n - 1}."), "k");
        }

        if (shape.K >= n)
        {
            string asked = Invariant($"{settings.KnownCount} known and k = {settings.K}");
            return new(Invariant($"{asked} are too many: {state}, so there can be at most {n - 1}."), "k", "known");
        }

        string tooNarrow = Invariant($"k = {settings.K} independent invariants need a width of at least {settings.K}.");
        return settings.K > shape.Width ? new(tooNarrow, "width", "k") : null;
    }

    private static SettingsProblem? CheckPositionsAndVelocities(TrialSettings settings, ModelShape shape)
    {
        if (shape.Form.IsQuadraticInVelocities && shape.StateSize > MechanicalForm.MaxDimension)
        {
            string state = Invariant($"the state of {settings.Dataset} has {shape.StateSize}");
            return new(
                Invariant($"a mechanical model takes at most {MechanicalForm.MaxDimension} elements, and {state}."),
                "base"
            );
        }

        bool isPartitioned = Tableau.All.Any(tableau => tableau.Name == settings.Solver && tableau.IsPartitioned);
        if (isPartitioned && shape.Conditions is not null)
        {
            return new($"{settings.Solver} takes no parameters or inputs, and {settings.Dataset} has some.", "solver");
        }

        if (shape.StateSize % 2 == 0)
        {
            string field =
                $"second-order needs positions and velocities, but the state of {settings.Dataset} is one field.";
            return shape is { SecondOrder: true, Form.IsPaired: false, Periodic: true }
                ? new(field, "second-order")
                : null;
        }

        string needs =
            "needs a state of positions and velocities, so of even size, "
            + Invariant($"but the state of {settings.Dataset} has {shape.StateSize} elements.");
        return shape.Form.IsPaired ? new($"an {shape.Form.Title} {needs}", "base")
            : settings.SecondOrder ? new($"second-order {needs}", "second-order")
            : isPartitioned ? new($"{settings.Solver} {needs}", "solver")
            : null;
    }

    private static SettingsProblem? CheckMemory(TrialSettings settings, ModelShape shape)
    {
        long values = CountValues(settings.Data, shape.Dimension);
        if (values > MaxDataValues)
        {
            string cause = Invariant(
                $"the dataset would hold {values:N0} numbers, and the limit is {MaxDataValues:N0}."
            );
            return new(cause, "train-steps", "train-series", "test-steps", "test-series", "validation-series");
        }

        // About what one Runge-Kutta stage and its adjoint hold. Further stages are recomputed when memory is short.
        long hiddenLayers =
            (24L + 3 * shape.K) * Math.Max(shape.Depth, NetworkShape.DefaultDepth) / NetworkShape.DefaultDepth;
        long hiddenValues = (long)settings.Batch * (shape.Periodic ? shape.Dimension : 1) * shape.Width;
        long bytes =
            hiddenLayers * hiddenValues * (settings.Precision == Precision.F32 ? sizeof(float) : sizeof(double));
        string tooLarge = Invariant(
            $"this batch and width need about {bytes >> 30} GiB a trial, and the limit is {MaxWorkingBytes >> 30} GiB."
        );
        return bytes > MaxWorkingBytes ? new(tooLarge, "batch", "width", "depth", "k") : null;
    }

    private static SettingsProblem? CheckEngine(TrialSettings settings, Func<string?>? noGpu)
    {
        string engine = settings.Engine.Word();
        IEngineProvider[] able = [.. settings.Engines];
        if (able.Length == 0)
        {
            string model = $"base {settings.Base.Word()} with variant {settings.Variant.Word()}";
            return new(
                $"the {engine} engine cannot train {model}. With engine auto, it goes to one that can.",
                "engine"
            );
        }

        if (settings.Device == DeviceChoice.Cuda && !able.Any(provider => provider.SupportsGpu))
        {
            return new($"the {engine} engine runs on the CPU, so it cannot have device cuda.", "device");
        }

        // A cluster may yet gain what is missing. This machine will not.
        if (noGpu is null)
        {
            return null;
        }

        if (settings.Device == DeviceChoice.Cuda && noGpu() is { } reason)
        {
            return new($"device cuda needs a GPU, but {reason}", "device");
        }

        static string? Obstacle(IEngineProvider provider) => provider.WhyUnavailable ?? provider.LoadError;

        return able.All(provider => Obstacle(provider) is not null)
            ? new($"this needs the {able[0].Kind.Word()} engine, but {Obstacle(able[0])}", "engine", "base", "variant")
            : null;
    }
}
