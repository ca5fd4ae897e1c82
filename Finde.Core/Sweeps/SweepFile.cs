using System.Text.RegularExpressions;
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
        Dictionary<string, YamlNode> top = Entries(root, "name", "grid");
        Dictionary<string, YamlNode> forced = ReadOverrides(overrides);
        IReadOnlyList<YamlNode> blocks = top.GetValueOrDefault("grid") switch
        {
            null => [new YamlNode.Mapping(root.Place, [])],
            YamlNode.Mapping block => [block],
            YamlNode.Sequence { Items.Count: > 0 } list => list.Items,
            var other => throw other.Error("grid must be a list of blocks, each beginning with '- '."),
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
            : throw TooMany(top["grid"]);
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

    /// <summary>A mapping's values by key, after YAML's merge key (&lt;&lt;) has brought in another's.</summary>
    private static Dictionary<string, YamlNode> Entries(YamlNode node, params string[] furtherKeys)
    {
        if (node is not YamlNode.Mapping mapping)
        {
            throw node.Error("expected settings here, each as 'key: value' with a space after the colon.");
        }

        Dictionary<string, YamlNode> entries = [];
        string[] known = [.. furtherKeys, .. Setting.All.Select(setting => setting.Name)];
        YamlNode? merged = null;
        for (int depth = 0; ; depth++, mapping = (YamlNode.Mapping)merged, merged = null)
        {
            HashSet<string> seen = [];
            foreach ((YamlNode.Text key, YamlNode value) in mapping.Entries)
            {
                string name = Setting.Normalize(key.Value);
                if (!seen.Add(name))
                {
                    throw key.Error(
                        $"{key.Value.Quoted()} is given twice. For several values, write a list in brackets."
                    );
                }

                if (name == "<<")
                {
                    merged =
                        value is YamlNode.Mapping && depth < 8
                            ? value
                            : throw key.Error("'<<' takes one block of settings, and chains at most 8 deep.");
                }
                else if (known.Contains(name))
                {
                    entries.TryAdd(name, value);
                }
                else
                {
                    throw key.Error(
                        name is "name" or "grid"
                            ? $"{name} belongs at the top level of the file."
                            : $"unknown key {key.Value.Quoted()}. {Suggestion.For(name, known)}"
                    );
                }
            }

            if (merged is null)
            {
                return entries;
            }
        }
    }

    private static Dictionary<string, YamlNode> ReadOverrides(IEnumerable<string> overrides)
    {
        Dictionary<string, YamlNode> forced = [];
        foreach (string item in overrides)
        {
            string place = $"--set {item.Quoted()}";
            if (item.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, { Length: > 0 } value])
            {
                throw new InputException($"{place}: expected key=value, such as iterations=3000.");
            }

            YamlNode node = ParseOverride(Setting.Normalize(key), value, place);
            foreach (
                (string name, YamlNode entry) in Entries(
                    new YamlNode.Mapping(place, [(new YamlNode.Text(place, key), node)]),
                    "name"
                )
            )
            {
                forced[name] = entry;
            }
        }

        return forced;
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

        string yaml = value.Contains(',') && value[0] != '[' ? $"[{value}]" : value;
        return YamlNode.Parse(yaml, _ => place) ?? new YamlNode.Text(place, "");
    }

    private static SettingValue[] ReadValues(Setting setting, YamlNode node, ref int valuesLeft)
    {
        if (
            setting.Name == "state"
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

        List<SettingValue> values = [];
        foreach (YamlNode item in node is YamlNode.Sequence list ? list.Items : [node])
        {
            if (item is not YamlNode.Text { Value.Length: > 0 } text)
            {
                throw item.Error($"{setting.Name} needs a value, or a flat list of values.");
            }

            IEnumerable<object> read = setting.Kind.Read(setting.Name, text);
            if (
                setting == Setting.Seeds
                && node is YamlNode.Text
                && !text.Value.Contains("..", StringComparison.Ordinal)
            )
            {
                // A single number counts the seeds.
                read = (int)read.First() is > 0 and int count
                    ? Enumerable.Range(0, count).Select(seed => (object)seed)
                    : throw text.Error(
                        "seeds '0' is out of range: it counts the seeds, so it must be at least 1. "
                            + "For seed 0 alone, write [0]."
                    );
            }

            foreach (object value in read)
            {
                values.Add(
                    values.Count < MaxTrials && --valuesLeft >= 0 ? new SettingValue(value, text) : throw TooMany(text)
                );
            }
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
