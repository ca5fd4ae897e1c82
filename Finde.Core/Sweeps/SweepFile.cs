using System.Text.RegularExpressions;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Text;

namespace Finde.Core.Sweeps;

/// <summary>One value of a setting, and where it was written.</summary>
internal sealed record SettingValue(object Value, YamlNode Source);

/// <summary>
/// A block of the grid with the top-level settings and overrides merged in. Each setting has one value, or several as
/// an axis.
/// </summary>
/// <param name="Folder">What its dataset's path is relative to.</param>
internal sealed record GridBlock(YamlNode Source, IReadOnlyDictionary<Setting, SettingValue[]> Values, string Folder);

/// <summary>A sweep file whose keys and single values have been checked.</summary>
internal sealed partial record SweepFile(string Name, IReadOnlyList<GridBlock> Blocks)
{
    public const int MaxTrials = 100_000;
    public const int MaxBytes = 4 << 20;

    private const string PresetPrefix = "presets/";

    private static readonly string[] TopLevelKeys = ["name", "grid", SearchBlock.Key];

    /// <summary>Null for a plain grid.</summary>
    public SearchBlock? Search { get; init; }

    /// <summary>The trials that it trains on from, as it names them.</summary>
    public IEnumerable<SettingValue> Sources =>
        Blocks.SelectMany(block => block.Values.GetValueOrDefault(Setting.From) ?? []).DistinctBy(given => given.Value);

    public static IEnumerable<string> Presets =>
        typeof(SweepFile)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(PresetPrefix, StringComparison.Ordinal))
            .Select(name => name[PresetPrefix.Length..])
            .Order();

    /// <summary>A file of that name wins over a preset.</summary>
    /// <param name="overrides">Each is key=value, and holds in every block.</param>
    public static SweepFile Load(string presetOrPath, IEnumerable<string> overrides)
    {
        if (
            !File.Exists(presetOrPath)
            && Presets.FirstOrDefault(name => name.Equals(presetOrPath, StringComparison.OrdinalIgnoreCase))
                is { } preset
        )
        {
            return Parse(Resource.Text(typeof(SweepFile), PresetPrefix + preset), preset, overrides);
        }

        if (Path.GetExtension(presetOrPath).ToLowerInvariant() is ".csv" or ".tsv" or ".xlsx" or ".npy" or ".npz")
        {
            throw new InputException(
                $"{presetOrPath} is data, not a sweep file. Give it to 'finde discover', "
                    + "or name it as a sweep file's dataset."
            );
        }

        return Path.Exists(presetOrPath)
            ? Parse(TextFile.Read(presetOrPath, MaxBytes), presetOrPath, overrides)
            : throw new InputException(
                $"There is no file or preset named {presetOrPath.Quoted()}. {Suggestion.For(presetOrPath, Presets)}"
            );
    }

    public static SweepFile Parse(string text, string origin, IEnumerable<string> overrides)
    {
        YamlNode root = YamlNode.Parse(text, line => $"{origin}, line {line}")
            ?? throw new InputException($"{origin}, line 1: the file is empty. The shortest sweep is 'dataset: fhn'.");
        Dictionary<string, YamlNode> top = Entries(root, TopLevelKeys);
        (Dictionary<string, YamlNode> forced, Dictionary<string, YamlNode> forcedInSearch) = ReadOverrides(overrides);
        SearchBlock? search = top.TryGetValue(SearchBlock.Key, out YamlNode? written)
            ? SearchBlock.Read(written, forcedInSearch, forced.ContainsKey)
            : null;
        if (search is null && forcedInSearch.Count > 0)
        {
            throw forcedInSearch.Values.First().Error($"{origin} has no search.");
        }

        // With one word, the key grid is the setting that describes a field. Otherwise it holds the blocks.
        YamlNode? grid =
            top.GetValueOrDefault("grid") is YamlNode.Text { Value: "periodic" or "open" or "none" } ? null
            : top.Remove("grid", out YamlNode? list) ? list
            : null;
        IReadOnlyList<YamlNode> blocks = grid switch
        {
            null => [new YamlNode.Mapping(root.Place, [])],
            YamlNode.Mapping block => [block],
            YamlNode.Sequence { Items.Count: > 0 } sequence => sequence.Items,
            var other => throw other.Error(
                "grid must be a list of blocks, each beginning with '- ', or one of periodic, open and none."
            ),
        };

        // Blocks share the top level's values and, through aliases, one another's: each node is read once.
        var read = new Dictionary<YamlNode, Dictionary<Setting, SettingValue[]>>(ReferenceEqualityComparer.Instance);
        int valuesLeft = 10 * MaxTrials;
        SettingValue[] Values(Setting setting, YamlNode node)
        {
            read.TryAdd(node, []);
            return read[node].TryGetValue(setting, out SettingValue[]? known)
                ? known
                : read[node][setting] = ReadValues(setting, node, ref valuesLeft);
        }

        GridBlock Merge(YamlNode block)
        {
            Dictionary<Setting, SettingValue[]> values = [];
            foreach ((string key, YamlNode node) in top.Concat(Entries(block)).Concat(forced))
            {
                if (Setting.All.FirstOrDefault(setting => setting.Name == key) is { } setting)
                {
                    values[setting] = Values(setting, node);
                }
            }

            return new GridBlock(
                block,
                values,
                forced.ContainsKey(Setting.Dataset.Name) ? "" : Path.GetDirectoryName(origin) ?? ""
            );
        }

        return blocks.Count <= MaxTrials
            ? new SweepFile(
                ReadName(forced.GetValueOrDefault("name") ?? top.GetValueOrDefault("name"), origin),
                [.. blocks.Select(Merge)]
            )
            {
                Search = search,
            }
            : throw TooMany(grid!);
    }

    public static InputException TooMany(YamlNode place) =>
        place.Error(
            FormattableString.Invariant(
                $"this takes the sweep past the limit of {MaxTrials:N0} trials. Split it into several."
            )
        );

    private static string ReadName(YamlNode? node, string origin) =>
        node switch
        {
            null => Path.GetFileNameWithoutExtension(origin).Printable(),
            YamlNode.Text { Value: { Length: > 0 and <= 100 } name } when !name.Any(char.IsControl) => name,
            _ => throw node.Error("name must be one line of at most 100 characters."),
        };

    private static Dictionary<string, YamlNode> Entries(YamlNode node, params string[] furtherKeys)
    {
        string? Misplaced(string key) =>
            TopLevelKeys.Except(furtherKeys).Contains(key) ? $"{key} belongs at the top level of the file."
            : SearchBlock.Keys.Contains(key) && key != "seed" ? $"{key} belongs under search."
            : null;

        return SweepKeys.Read(node, [.. furtherKeys.Union(Setting.All.Select(setting => setting.Name))], Misplaced);
    }

    /// <summary>A key of the search is written as search.trials, or as trials alone.</summary>
    private static (Dictionary<string, YamlNode> Settings, Dictionary<string, YamlNode> Search) ReadOverrides(
        IEnumerable<string> overrides
    )
    {
        const string Prefix = SearchBlock.Key + ".";
        Dictionary<string, YamlNode> settings = [];
        Dictionary<string, YamlNode> search = [];
        foreach (string item in overrides)
        {
            string place = $"--set {item.Quoted()}";
            if (item.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, { Length: > 0 } value])
            {
                throw new InputException($"{place}: expected key=value, such as iterations=3000.");
            }

            bool hasPrefix = key.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase);
            key = hasPrefix ? key[Prefix.Length..] : key;
            string name = Setting.Normalize(key);
            bool isOfSearch = hasPrefix || (SearchBlock.Keys.Contains(name) && name != "seed");
            var entry = new YamlNode.Mapping(
                place,
                [(new YamlNode.Text(place, key), ParseOverride(name, value, place))]
            );
            foreach (
                (string known, YamlNode node) in isOfSearch
                    ? SweepKeys.Read(entry, SearchBlock.Keys)
                    : Entries(entry, "name")
            )
            {
                (isOfSearch ? search : settings)[known] = node;
            }
        }

        return (settings, search);
    }

    /// <summary>On the command line a list needs no brackets, and a name or a formula needs no quotes.</summary>
    private static YamlNode ParseOverride(string key, string value, string place)
    {
        bool isBareFormula = key == Setting.Known.Name && value[0] is not ('[' or '"' or '\'');
        if (key is "name" or "time" or "series" || isBareFormula)
        {
            return new YamlNode.Text(place, value);
        }

        if (GroupedDigits().IsMatch(value))
        {
            throw new InputException($"{place}: write a number without commas, or a list in brackets.");
        }

        string yaml = value.Contains(',') && value[0] is not ('[' or '{') ? $"[{value}]" : value;
        return YamlNode.Parse(yaml, _ => place) ?? new YamlNode.Text(place, "");
    }

    private static SettingValue[] ReadValues(Setting setting, YamlNode node, ref int valuesLeft)
    {
        if (
            setting.Name is "state" or "parameters" or "inputs" or "by" or "array"
            && node is YamlNode.Sequence { Items.Count: > 0 } columns
            && columns.Items.All(item => item is YamlNode.Text)
        )
        {
            return
            [
                new SettingValue(
                    string.Join(',', columns.Items.Select(item => $"\"{((YamlNode.Text)item).Value}\"")),
                    node
                ),
            ];
        }

        if (setting == Setting.Known)
        {
            return ReadKnown(node);
        }

        IEnumerable<SettingValue> read = setting.ReadItems(node);
        if (
            setting == Setting.Seeds
            && node is YamlNode.Text text
            && !text.Value.Contains("..", StringComparison.Ordinal)
        )
        {
            // A single number counts the seeds.
            read = (int)read.First().Value is > 0 and int count
                ? Enumerable.Range(0, count).Select(seed => new SettingValue(seed, text))
                : throw text.Error(
                    "seeds '0' is out of range: it counts the seeds, so it must be at least 1. "
                        + "For seed 0 alone, write [0]."
                );
        }

        List<SettingValue> values = [];
        foreach (SettingValue given in read)
        {
            values.Add(values.Count < MaxTrials && --valuesLeft >= 0 ? given : throw TooMany(given.Source));
        }

        return values.Count > 0
            ? [.. values.DistinctBy(given => given.Value)]
            : throw node.Error($"the list of {setting.Name} is empty.");
    }

    /// <summary>Each value is the names and formulas of one list, with their places.</summary>
    private static SettingValue[] ReadKnown(YamlNode node)
    {
        const int MaxValues = 100;
        const int MaxItems = 1000;
        static IReadOnlyList<YamlNode> Parts(YamlNode node) => node is YamlNode.Sequence list ? list.Items : [node];

        static IEnumerable<YamlNode.Text> Split(YamlNode item) =>
            KnownSetting.Items(
                item as YamlNode.Text ?? throw item.Error("known takes a name, a formula, or a list of those.")
            );

        static SettingValue ReadList(YamlNode list)
        {
            YamlNode.Text[] items = [.. Parts(list).SelectMany(Split).Take(MaxItems + 1)];
            return items.Length <= MaxItems
                ? new(items, list)
                : throw list.Error($"known has more than {MaxItems} invariants.");
        }

        if (node is YamlNode.Text { Value: "" })
        {
            throw node.Error("known needs a name, a formula, a list of those, or none.");
        }

        IReadOnlyList<YamlNode> lists = Parts(node).Any(part => part is YamlNode.Sequence) ? Parts(node) : [node];
        return lists.Count <= MaxValues
            ? [.. lists.Select(ReadList)]
            : throw node.Error($"known has more than {MaxValues} lists.");
    }

    /// <summary>30,000 or 0,001, which must not be taken for a list.</summary>
    [GeneratedRegex(@"^\d+(,0\d+)+$")]
    private static partial Regex GroupedDigits();
}
