using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Sources;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Core.Tuning;

namespace Finde.Core.Sweeps;

/// <summary>Turns a sweep file's axes into cells and trials.</summary>
internal static class SweepPlanner
{
    private const int DefaultSeeds = 5;

    /// <param name="noGpu">
    /// Null where a GPU may serve the sweep; otherwise asked, if any trial needs one, why none can.
    /// </param>
    /// <param name="files">Gathers the users' files that the sweep names.</param>
    public static SweepPlan Plan(SweepFile file, Func<string?>? noGpu = null, DataCatalog? files = null)
    {
        files ??= new DataCatalog();
        RefuseTooManyTrials(file);

        var cells = new OrderedDictionary<TrialSettings, Draft>();
        var known = new KnownSetting(files);
        SpaceCheck? space = file.Search is null ? null : new SpaceCheck(file.Search);
        foreach (GridBlock block in file.Blocks)
        {
            void Check(TrialSettings settings, Dictionary<string, SettingValue> written) =>
                Validate(settings, written, block, files, noGpu);

            foreach (Dictionary<string, SettingValue> point in Points(block))
            {
                (Recipe recipe, TrialSettings asked) = Resolve(point, block, files, known);
                TrialSettings used = asked.WithoutUnusedSettings();
                bool isNew = cells.TryAdd(
                    used,
                    new Draft(used, asked, recipe, [], [])
                    {
                        IsFound = KnownSetting.IsFound(
                            point.GetValueOrDefault(Setting.Known.Name)?.Value as YamlNode.Text[]
                        ),
                    }
                );
                cells[used].Written.UnionWith(point.Keys);
                if (KnownSetting.WhyNotApplicable(used, files) is not null)
                {
                    continue;
                }

                if (space is null)
                {
                    Check(asked, point);
                }
                else
                {
                    space.Add(asked, point, isNew, Check);
                }

                cells[used].Seeds.UnionWith(Seeds(block, point, files));
            }
        }

        space?.Finish();
        var axes = cells
            .Values.GroupBy(Column)
            .ToDictionary(column => column.Key, column => VaryingSettings([.. column]));
        PlannedCell[] planned =
        [
            .. cells.Values.Select(cell => PlanCell(cell, axes[Column(cell)], files, file.Search?.Settings)),
        ];
        return new SweepPlan(SweepId.Of(file.Name, planned), file.Name, TrialKey.NumericsVersion, planned);
    }

    /// <summary>Counts without expanding, so that a huge grid is refused at once.</summary>
    private static void RefuseTooManyTrials(SweepFile file)
    {
        double count = 0;
        foreach (GridBlock block in file.Blocks)
        {
            count += Count(block);
            if (count > SweepFile.MaxTrials)
            {
                SettingValue[] longestAxis = block.Values.Values.MaxBy(values => values.Length)!;
                throw SweepFile.TooMany(longestAxis[0].Source);
            }
        }
    }

    /// <summary>A trial that trains on from another has that one's seed, unless it is given some.</summary>
    private static IEnumerable<int> Seeds(GridBlock block, Dictionary<string, SettingValue> point, DataCatalog files)
    {
        if (block.Values.TryGetValue(Setting.Seeds, out SettingValue[]? seeds))
        {
            return seeds.Select(seed => (int)seed.Value);
        }

        return point.TryGetValue(Setting.From.Name, out SettingValue? from)
            ? [files.Source(from).Trial.Settings.Seed]
            : Enumerable.Range(0, DefaultSeeds);
    }

    /// <summary>Reports a problem at the first of its keys that the user wrote.</summary>
    private static void Validate(
        TrialSettings settings,
        Dictionary<string, SettingValue> point,
        GridBlock block,
        DataCatalog files,
        Func<string?>? noGpu
    )
    {
        if (settings.From is not null)
        {
            FromSetting.CheckModel(settings, point, files);
        }

        if (SettingsValidator.Find(settings, settings.Shape, noGpu) is { } problem)
        {
            SettingValue? written = problem
                .Keys.Select(point.GetValueOrDefault)
                .FirstOrDefault(value => value is not null);
            throw (written?.Source ?? block.Source).Error(problem.Cause);
        }
    }

    private static PlannedCell PlanCell(Draft cell, Setting[] varying, DataCatalog files, SearchSettings? search)
    {
        TrialSettings settings = cell.Settings;
        IEnumerable<Setting> used = varying.Where(setting => cell.ValueOf(setting) is not null);
        Axis[] axes = [.. used.Select(setting => new Axis(setting.Name, cell.ValueOf(setting)!))];
        bool isSearched = search is not null && cell.Seeds.Count > 0;
        string[] keys = isSearched ? [] : PlannedCell.Keys(settings, cell.Seeds);
        return new PlannedCell(
            settings,
            axes,
            [.. cell.Seeds],
            keys,
            KnownSetting.WhyNotApplicable(settings, files),
            files.OriginOf(settings.Data)
        )
        {
            Reading = files.ReadingOf(settings.Data),
            SplitNote = files.SplitNote(settings.Data),
            Search = isSearched
                ? PlannedSearch.Begin(
                    search!,
                    cell.Asked with
                    {
                        Seed = cell.Seeds.Min,
                        Data = settings.Data,
                        Known = settings.Known,
                    }
                )
                : null,
        };
    }

    private static double Count(GridBlock block)
    {
        double Length(Setting setting) =>
            block.Values.GetValueOrDefault(setting)?.Length ?? (setting == Setting.Seeds ? DefaultSeeds : 1);
        double models = block
            .Values.GetValueOrDefault(Setting.Variant)
            ?.Sum(variant => IsBase(variant) ? 1 : Length(Setting.K))
            ?? 1;
        return Setting
            .All.Except([Setting.Variant, Setting.K])
            .Aggregate(models, (product, setting) => product * Length(setting));
    }

    private static bool IsBase(SettingValue? variant) =>
        variant is null || Setting.As<Variant>(variant.Value) == Variant.Base;

    /// <summary>With <c>from</c>, a variant that is not given is that trial's.</summary>
    private static bool IgnoresK(Dictionary<string, SettingValue> point) =>
        point.TryGetValue(Setting.Variant.Name, out SettingValue? variant)
            ? IsBase(variant)
            : !point.ContainsKey(Setting.From.Name);

    /// <summary>Every combination of the block's values. The base variant ignores k.</summary>
    private static IEnumerable<Dictionary<string, SettingValue>> Points(GridBlock block)
    {
        IEnumerable<Dictionary<string, SettingValue>> points =
        [
            [],
        ];
        foreach (
            Setting setting in Setting.All.Where(setting =>
                setting != Setting.Seeds && block.Values.ContainsKey(setting)
            )
        )
        {
            points = points.SelectMany(point =>
                setting == Setting.K && IgnoresK(point)
                    ? [point]
                    : block
                        .Values[setting]
                        .Select(given => new Dictionary<string, SettingValue>(point) { [setting.Name] = given })
            );
        }

        return points;
    }

    private static (Recipe Recipe, TrialSettings Settings) Resolve(
        Dictionary<string, SettingValue> point,
        GridBlock block,
        DataCatalog files,
        KnownSetting known
    )
    {
        object? Value(Setting setting) => point.GetValueOrDefault(setting.Name)?.Value;

        Recipe recipe = Recipe.All.FirstOrDefault(other => other.Name.Equals(Value(Setting.Recipe))) ?? Recipe.Default;
        TrialSettings settings;
        if (Value(Setting.From) is null)
        {
            (DataSettings data, string? fileName) = DatasetSetting.Find(point, block, files);
            settings = recipe.Defaults(data, Setting.As<BaseModel>(Value(Setting.Base) ?? "node")) with
            {
                FileName = fileName,
            };
        }
        else
        {
            settings = FromSetting.Defaults(point, block, files);
        }

        settings = settings with
        {
            Base = Value(Setting.Base) is { } model ? Setting.As<BaseModel>(model) : settings.Base,
            Variant = Value(Setting.Variant) is { } variant ? Setting.As<Variant>(variant) : settings.Variant,
            K = (int?)Value(Setting.K) ?? settings.K,
        };
        foreach (Setting setting in Setting.Overrides.Where(setting => Value(setting) is not null))
        {
            settings = setting.Set!(settings, Value(setting)!);
        }

        // A training longer than any of the recipe's own is after a precision that a draft may not have.
        bool mayDraft = settings.Iterations <= Recipe.MaxIterations || point.ContainsKey("draft");
        settings = settings with { Draft = settings.Draft && mayDraft, Data = WithinLimit(settings.Data, point) };
        if (settings.From is null)
        {
            settings = WithKinematics(settings, recipe.DetectsSecondOrder && !point.ContainsKey("second-order"), files);
        }
        return (
            recipe,
            settings.From is null ? known.Apply(settings, (YamlNode.Text[]?)Value(Setting.Known)) : settings
        );
    }

    /// <summary>Tells a model of positions and velocities where they stand.</summary>
    /// <param name="detectsSecondOrder">Whether the data decides if a NODE is one.</param>
    private static TrialSettings WithKinematics(TrialSettings settings, bool detectsSecondOrder, DataCatalog files)
    {
        if (settings is { Form.IsPaired: false, SecondOrder: false } && !detectsSecondOrder)
        {
            return settings;
        }

        Kinematics? kinematics = files.KinematicsOf(settings.Data);
        return settings with
        {
            Order = kinematics?.Order,
            SecondOrder = detectsSecondOrder ? kinematics?.IsExact == true : settings.SecondOrder,
        };
    }

    /// <summary>
    /// Halves the numbers of held-out series that the user left to the recipe, where long ones would pass the limit on
    /// a dataset.
    /// </summary>
    private static DataSettings WithinLimit(DataSettings data, Dictionary<string, SettingValue> point)
    {
        int Halved(int count, string key) => point.ContainsKey(key) ? count : (count + 1) / 2;

        while (!SettingsValidator.Fits(data))
        {
            DataSettings smaller = data with
            {
                TestSeries = Halved(data.TestSeries, "test-series"),
                ValidationSeries = Halved(data.ValidationSeries, Setting.ValidationSeries.Name),
            };
            if (smaller == data)
            {
                break;
            }

            data = smaller;
        }

        return data;
    }

    private static (string, BaseModel) Column(Draft cell) => (cell.Settings.Dataset, cell.Settings.Base);

    /// <summary>What the file itself sets, and sets differently, among one column's cells.</summary>
    private static Setting[] VaryingSettings(Draft[] column)
    {
        bool IsWritten(Setting setting) => column.Any(cell => cell.Written.Contains(setting.Name));

        bool Varies(Setting setting) =>
            column.Select(cell => cell.ValueOf(setting)).OfType<string>().Distinct().Skip(1).Any();

        return [.. Setting.Resolved.Prepend(Setting.From).Prepend(Setting.Recipe).Where(IsWritten).Where(Varies)];
    }

    /// <param name="Asked">The settings before the unused ones were cleared.</param>
    private sealed record Draft(
        TrialSettings Settings,
        TrialSettings Asked,
        Recipe Recipe,
        SortedSet<int> Seeds,
        HashSet<string> Written
    )
    {
        public bool IsFound { get; init; }

        /// <summary>Null for a setting that was cleared as unused.</summary>
        public string? ValueOf(Setting setting)
        {
            if (setting == Setting.Recipe)
            {
                return Recipe.Name;
            }

            if (setting == Setting.From)
            {
                return Settings.From?[..TrialKey.ShortLength] ?? "none";
            }

            object value = setting.Get!(Settings);
            bool ignoresKnown = Settings.Variant == Variant.Base && !Settings.Form.IsConstrained;
            bool isUnused = !value.Equals(setting.Get(Asked)) || (setting == Setting.Known && ignoresKnown);
            return isUnused ? null
                : setting == Setting.Known && IsFound ? KnownInvariants.Found
                : ValueKind.Format(value);
        }
    }
}
