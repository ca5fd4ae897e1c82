using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Solvers;
using Finde.Core.Sources;
using Finde.Core.Text;
using Finde.Core.Trials;
using static Finde.Core.Sweeps.ValueKind;

namespace Finde.Core.Sweeps;

/// <summary>A key of a sweep file: how its values are read, and where they live in a trial's settings.</summary>
/// <param name="Set">Null for the keys that choose the defaults or the seeds, rather than override one value.</param>
internal sealed record Setting(
    string Name,
    ValueKind Kind,
    Func<TrialSettings, object>? Get = null,
    Func<TrialSettings, object, TrialSettings>? Set = null
)
{
    private const int Billion = 1_000_000_000;

    public static Setting Dataset { get; } = new("dataset", new AnyText());

    public static Setting Recipe { get; } =
        new("recipe", new Choice([.. Sweeps.Recipe.All.Select(recipe => recipe.Name)]));

    public static Setting Seeds { get; } = new("seeds", new Integer(0, Billion));

    public static Setting Base { get; } = new("base", Of<BaseModel>());

    public static Setting Variant { get; } = new("variant", Of<Variant>());

    public static Setting K { get; } = new("k", new Integer(0, 1000));

    /// <summary>A finished trial to train on from. <see cref="FromSetting"/> applies it.</summary>
    public static Setting From { get; } = new("from", new AnyText());

    public static Setting ValidationSeries { get; } =
        new(
            "validation-series",
            new Integer(0, 1_000_000),
            s => s.Data.ValidationSeries,
            (s, v) => s with { Data = s.Data with { ValidationSeries = (int)v } }
        );

    public static Setting EvaluateOn { get; } =
        new(
            "evaluate-on",
            Of<EvaluateOn>(),
            s => s.Data.EvaluateOn.Word(),
            (s, v) => s with { Data = s.Data with { EvaluateOn = As<EvaluateOn>(v) } }
        );

    /// <summary>
    /// A list under it is one value, and a list of lists an axis. <see cref="KnownSetting"/> applies it, since that
    /// takes the data.
    /// </summary>
    public static Setting Known { get; } = new("known", new AnyText(), s => s.Known ?? KnownInvariants.None);

    /// <summary>
    /// How to read a file. A list under <c>state</c>, <c>parameters</c>, <c>inputs</c>, <c>by</c> or <c>array</c> is one value, and no axis.
    /// </summary>
    public static IReadOnlyList<Setting> Reading { get; } =
    [
        new("time", new AnyText()),
        new("series", new AnyText()),
        new("state", new AnyText()),
        new("parameters", new AnyText()),
        new("inputs", new AnyText()),
        new("velocities", new Flag()),
        new("decimal", new Choice(["point", "comma"])),
        new("time-axis", new Integer(1, 2)),
        new("by", new AnyText()),
        new("transpose", new Flag()),
        new("series-length", new Integer(2, Billion)),
        new("series-width", new Integer(1, 1000)),
        new("array", new AnyText()),
        new("grid", new Choice(["periodic", "open", "none"])),
        new("encoding", new AnyText()),
        new("clock", new Choice(["hh:mm", "mm:ss"])),
    ];

    /// <summary>The overrides that decide the dataset.</summary>
    public static IReadOnlyList<Setting> OfData { get; } =
    [
        new("dt", new Real(1e-15, 1e15), s => s.Data.Dt, (s, v) => s with { Data = s.Data with { Dt = (double)v } }),
        new("denoise", new Flag(), s => s.Data.Denoise, (s, v) => s with { Data = s.Data with { Denoise = (bool)v } }),
        new(
            "long-steps",
            new Flag(),
            s => s.Data.LongSteps,
            (s, v) => s with { Data = s.Data with { LongSteps = (bool)v } }
        ),
        new(
            "data-seed",
            new Integer(0, Billion),
            s => s.Data.Seed,
            (s, v) => s with { Data = s.Data with { Seed = (int)v } }
        ),
        new(
            "train-series",
            new Integer(1, 1_000_000),
            s => s.Data.TrainSeries,
            (s, v) => s with { Data = s.Data with { TrainSeries = (int)v } }
        ),
        new(
            "train-steps",
            new Integer(1, 10_000_000),
            s => s.Data.TrainSteps,
            (s, v) => s with { Data = s.Data with { TrainSteps = (int)v } }
        ),
        new(
            "test-series",
            new Integer(1, 1_000_000),
            s => s.Data.TestSeries,
            (s, v) => s with { Data = s.Data with { TestSeries = (int)v } }
        ),
        new(
            "test-steps",
            new Integer(1, 10_000_000),
            s => s.Data.TestSteps,
            (s, v) => s with { Data = s.Data with { TestSteps = (int)v } }
        ),
        ValidationSeries,
        EvaluateOn,
    ];

    /// <summary>The settings that a recipe gives defaults for.</summary>
    public static IReadOnlyList<Setting> Overrides { get; } =
    [
        new("iterations", new Integer(1, Billion), s => s.Iterations, (s, v) => s with { Iterations = (int)v }),
        new("draft", new Flag(), s => s.Draft, (s, v) => s with { Draft = (bool)v }),
        new("batch", new Integer(1, 65_536), s => s.Batch, (s, v) => s with { Batch = (int)v }),
        new("width", new Integer(1, 1024), s => s.Width, (s, v) => s with { Width = (int)v }),
        new("depth", new Integer(1, NetworkShape.MaxDepth), s => s.HiddenLayers, (s, v) => s.WithDepth((int)v)),
        new(
            "activation",
            Of<Activation>(),
            s => s.Activation.Word(),
            (s, v) => s with { Activation = As<Activation>(v) }
        ),
        new("optimizer", Of<Optimizer>(), s => s.Optimizer.Word(), (s, v) => s with { Optimizer = As<Optimizer>(v) }),
        new("learning-rate", new Real(1e-12, 1e6), s => s.LearningRate, (s, v) => s with { LearningRate = (double)v }),
        new("standardize", new Flag(), s => s.Standardize, (s, v) => s with { Standardize = (bool)v }),
        new("linear-invariants", new Flag(), s => s.LinearInvariants, (s, v) => s with { LinearInvariants = (bool)v }),
        new("warm-start", new Flag(), s => s.WarmStart, (s, v) => s with { WarmStart = (bool)v }),
        new("second-order", new Flag(), s => s.SecondOrder, (s, v) => s with { SecondOrder = (bool)v }),
        new(
            "solver",
            new Choice([.. Tableau.All.Select(tableau => tableau.Name), TrialSettings.AutoSolver]),
            s => s.Solver,
            (s, v) => s with { Solver = (string)v }
        ),
        new("substeps", new Integer(1, 1000), s => s.Substeps, (s, v) => s with { Substeps = (int)v }),
        new("rtol", new Real(1e-15, 1), s => s.Rtol, (s, v) => s with { Rtol = (double)v }),
        new("atol", new Real(1e-30, 1e6), s => s.Atol, (s, v) => s with { Atol = (double)v }),
        new("max-steps", new Integer(1, 10_000), s => s.MaxSteps, (s, v) => s with { MaxSteps = (int)v }),
        new("quick-newton", new Flag(), s => s.QuickNewton, (s, v) => s with { QuickNewton = (bool)v }),
        new("precision", Of<Precision>(), s => s.Precision.Word(), (s, v) => s with { Precision = As<Precision>(v) }),
        new("engine", Of<EngineChoice>(), s => s.Engine.Word(), (s, v) => s with { Engine = As<EngineChoice>(v) }),
        new("device", Of<DeviceChoice>(), s => s.Device.Word(), (s, v) => s with { Device = As<DeviceChoice>(v) }),
        .. OfData,
    ];

    /// <summary>Those that a cell lists, beside its dataset, base model, variant and K.</summary>
    public static IReadOnlyList<Setting> Resolved { get; } = [.. Overrides, Known];

    /// <summary>In the order in which axes nest, the last varying fastest.</summary>
    public static IReadOnlyList<Setting> All { get; } =
    [Dataset, .. Reading, Base, Recipe, From, .. Resolved, Variant, K, Seeds];

    public static Setting Named(string name) => All.First(setting => setting.Name == name);

    public static TEnum As<TEnum>(object word)
        where TEnum : struct, Enum => Enum.Parse<TEnum>((string)word, ignoreCase: true);

    /// <summary>Letter case, and an underscore for a hyphen, make no difference.</summary>
    public static string Normalize(string key) => key.ToLowerInvariant().Replace('_', '-');

    /// <summary>One value that <see cref="ValueKind.Format"/> wrote.</summary>
    public object Parse(string text) => Kind.ReadSingle(Name, new YamlNode.Text(Name, text));

    /// <summary>The values of a list, a range or one text, lazily.</summary>
    public IEnumerable<SettingValue> ReadItems(YamlNode node)
    {
        IEnumerable<YamlNode.Text> Texts(YamlNode item) =>
            item switch
            {
                YamlNode.Text { Value.Length: > 0 } text => [text],
                YamlNode.Mapping range when Kind is Integer or Real => RangeSetting.Expand(this, range),
                _ => throw item.Error($"{Name} needs a value, or a flat list of values."),
            };

        IReadOnlyList<YamlNode> items = node is YamlNode.Sequence list ? list.Items : [node];
        return from text in items.SelectMany(Texts)
            from value in Kind.Read(Name, text)
            select new SettingValue(value, text);
    }
}
