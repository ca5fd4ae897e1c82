using Finde.Core.Serialization;
using Finde.Core.Text;
using Finde.Core.Tuning;
using static System.FormattableString;

namespace Finde.Core.Sweeps.Searches;

/// <summary>The block <c>search</c> of a sweep file, and where its parts were written.</summary>
/// <param name="Places">Of each dimension, by name.</param>
/// <param name="StartPlaces">Of each start point.</param>
internal sealed record SearchBlock(
    SearchSettings Settings,
    YamlNode Source,
    IReadOnlyDictionary<string, YamlNode> Places,
    IReadOnlyList<YamlNode> StartPlaces
)
{
    public const string Key = "search";

    /// <summary>The sampler's work grows with the square of this.</summary>
    public const int MaxTrials = 1000;

    private const string Example = "such as 'learning-rate: { min: 1e-4, max: 3e-2, log: true }'";

    public static string[] Keys { get; } =
    ["trials", "sampler", "prune", "metric", "parallel", "seed", "space", StartPoints.Key];

    /// <summary>The settings of training. Any other changes the data, the cell or the machine.</summary>
    private static Setting[] Searchable { get; } =
    [.. Setting.Overrides.Except(Setting.OfData).Where(setting => setting.Name is not ("engine" or "device"))];

    /// <param name="overrides">Of the block's own keys, from the command line.</param>
    /// <param name="isFixed">Whether the command line gives a setting a value, which takes it out of the space.</param>
    public static SearchBlock Read(YamlNode node, Dictionary<string, YamlNode> overrides, Func<string, bool> isFixed)
    {
        static string? Misplaced(string key) =>
            Searchable.Any(setting => setting.Name == key) ? $"{key} belongs under space, or outside search." : null;

        Dictionary<string, YamlNode> entries = SweepKeys.Read(node, Keys, Misplaced);
        foreach ((string key, YamlNode value) in overrides)
        {
            entries[key] = value;
        }

        object? Value(string key, ValueKind kind) =>
            entries.TryGetValue(key, out YamlNode? value) ? kind.ReadSingle(key, value) : null;

        YamlNode space = entries.GetValueOrDefault("space")
            ?? throw node.Error($"search needs a space: the settings to vary, {Example}.");
        Dictionary<string, YamlNode> places = SweepKeys.Read(
            space,
            [.. Searchable.Select(setting => setting.Name)],
            WhyNotSearchable
        );
        Setting[] searched =
        [
            .. Searchable.Where(setting => places.ContainsKey(setting.Name) && !isFixed(setting.Name)),
        ];
        if (searched.Length == 0)
        {
            throw space.Error($"the space needs a setting to vary that --set does not fix, {Example}.");
        }

        Dimension[] dimensions = [.. searched.Select(setting => ReadDimension(setting, places[setting.Name]))];
        int trials = (int?)Value("trials", new ValueKind.Integer(1, MaxTrials)) ?? SearchSettings.DefaultTrials;
        IReadOnlyList<YamlNode> starts = StartPoints.List(entries.GetValueOrDefault(StartPoints.Key), trials);
        string?[][] points = [.. starts.Select(point => StartPoints.Read(point, dimensions, [.. places.Keys]))];
        var settings = new SearchSettings(dimensions, trials)
        {
            Sampler = Setting.As<SamplerKind>(Value("sampler", ValueKind.Of<SamplerKind>()) ?? "tpe"),
            Prune = Value("prune", new ValueKind.Flag()) is not false,
            Metric = Value("metric", new ValueKind.Choice(["vpt", "one-step"])) is "one-step"
                ? SearchMetric.OneStep
                : SearchMetric.Vpt,
            Parallel = (int?)Value("parallel", new ValueKind.Integer(1, MaxTrials)) ?? SearchSettings.DefaultParallel,
            Seed = (int?)Value("seed", Setting.Seeds.Kind) ?? 0,
            Start = points.Length > 0 ? points : null,
        };
        return new SearchBlock(settings, node, places, starts);
    }

    /// <summary>The block as lines of a sweep file, with every key spelled out.</summary>
    public static IEnumerable<string> Write(SearchSettings search)
    {
        static string Values(Dimension range) =>
            range.Values is { } values
                ? $"[{string.Join(", ", values)}]"
                : $"{{ min: {range.Extremes[0]}, max: {range.Extremes[1]}{(range.IsLogarithmic ? ", log: true" : "")} }}";

        return
        [
            $"{Key}:",
            Invariant($"  trials: {search.Trials}"),
            $"  sampler: {search.Sampler.Word()}",
            $"  prune: {ValueKind.Format(search.Prune)}",
            $"  metric: {(search.Metric == SearchMetric.Vpt ? "vpt" : "one-step")}",
            Invariant($"  parallel: {search.Parallel}"),
            Invariant($"  seed: {search.Seed}"),
            "  space:",
            .. search.Space.Select(dimension => $"    {dimension.Name}: {Values(dimension)}"),
            .. StartPoints.Write(search),
        ];
    }

    private static string? WhyNotSearchable(string key)
    {
        if (Keys.Contains(key))
        {
            return $"{key} belongs directly under search, and not in its space.";
        }

        bool isSetting = Setting.All.Except(Searchable).Any(setting => setting.Name == key);
        string advice = "Give it a list outside search, and each of its values gets a cell and a search of its own.";
        return isSetting ? $"{key} cannot be searched, since it is no setting of the training. {advice}" : null;
    }

    private static Dimension ReadDimension(Setting setting, YamlNode node)
    {
        if (node is YamlNode.Mapping mapping)
        {
            return RangeSetting.Read(setting, mapping);
        }

        if (
            setting.Kind is ValueKind.Integer
            && node is YamlNode.Text text
            && text.Value.Split("..") is [var min, var max]
        )
        {
            (YamlNode.Text, YamlNode) End(string key, string value) =>
                (text with { Value = key }, text with { Value = value.Trim() });

            return RangeSetting.Read(setting, new YamlNode.Mapping(node.Place, [End("min", min), End("max", max)]));
        }

        object[] values = [.. setting.ReadItems(node).Select(given => given.Value).Take(RangeSetting.MaxValues + 1)];
        if (values.Length > RangeSetting.MaxValues)
        {
            throw node.Error(
                Invariant(
                    $"{setting.Name} lists more than {RangeSetting.MaxValues:N0} values. Give it a min and a max."
                )
            );
        }

        if (values.Distinct().Count() < 2)
        {
            throw node.Error($"{setting.Name} needs a range or at least two values. To fix it, set it outside search.");
        }

        bool isNumber = setting.Kind is ValueKind.Integer or ValueKind.Real;
        IEnumerable<object> ordered = isNumber ? values.Order() : values;
        return new Dimension(setting.Name, [.. ordered.Distinct().Select(ValueKind.Format)])
        {
            IsCategorical = !isNumber,
        };
    }
}
