using Finde.Core.Models;
using Finde.Core.Solvers;
using Finde.Core.Sources;
using Finde.Core.Text;
using Finde.Core.Trials;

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
        foreach (GridBlock block in file.Blocks)
        {
            int[] seeds = Seeds(block);
            foreach (Dictionary<string, SettingValue> point in Points(block))
            {
                (Recipe recipe, TrialSettings asked) = Resolve(point, block, files);
                asked = known.Apply(asked, (YamlNode.Text[]?)point.GetValueOrDefault(Setting.Known.Name)?.Value);
                TrialSettings used = WithoutUnusedSettings(asked);
                cells.TryAdd(used, new Draft(used, asked, recipe, [], []));
                cells[used].Written.UnionWith(point.Keys);
                if (KnownSetting.WhyNotApplicable(used) is null)
                {
                    Validate(asked, noGpu, point, block);
                    cells[used].Seeds.UnionWith(seeds);
                }
            }
        }

        var axes = cells
            .Values.GroupBy(Column)
            .ToDictionary(column => column.Key, column => VaryingSettings([.. column]));
        PlannedCell[] planned = [.. cells.Values.Select(cell => PlanCell(cell, axes[Column(cell)], files))];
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

    private static int[] Seeds(GridBlock block) =>
        block.Values.TryGetValue(Setting.Seeds, out SettingValue[]? seeds)
            ? [.. seeds.Select(seed => (int)seed.Value)]
            : [.. Enumerable.Range(0, DefaultSeeds)];

    /// <summary>Reports a problem at the first of its keys that the user wrote.</summary>
    private static void Validate(
        TrialSettings settings,
        Func<string?>? noGpu,
        Dictionary<string, SettingValue> point,
        GridBlock block
    )
    {
        if (SettingsValidator.Find(settings, settings.Shape, noGpu) is { } problem)
        {
            SettingValue? written = problem
                .Keys.Select(point.GetValueOrDefault)
                .FirstOrDefault(value => value is not null);
            throw (written?.Source ?? block.Source).Error(problem.Cause);
        }
    }

    private static PlannedCell PlanCell(Draft cell, Setting[] varying, DataCatalog files)
    {
        TrialSettings settings = cell.Settings;
        IEnumerable<Setting> used = varying.Where(setting => cell.ValueOf(setting) is not null);
        Axis[] axes = [.. used.Select(setting => new Axis(setting.Name, cell.ValueOf(setting)!))];
        string[] keys = [.. cell.Seeds.Select(seed => TrialKey.Of(settings with { Seed = seed }))];
        return new PlannedCell(
            settings,
            axes,
            [.. cell.Seeds],
            keys,
            KnownSetting.WhyNotApplicable(settings),
            files.OriginOf(settings.Data)
        )
        {
            SplitNote = files.SplitNote(settings.Data),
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
                setting == Setting.K && IsBase(point.GetValueOrDefault(Setting.Variant.Name))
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
        DataCatalog files
    )
    {
        object? Value(Setting setting) => point.GetValueOrDefault(setting.Name)?.Value;

        (DataSettings data, string? fileName) = DatasetSetting.Find(point, block, files);
        Recipe recipe = Recipe.All.FirstOrDefault(known => known.Name.Equals(Value(Setting.Recipe))) ?? Recipe.Default;
        TrialSettings settings = recipe.Defaults(data, Setting.As<BaseModel>(Value(Setting.Base) ?? "node")) with
        {
            FileName = fileName,
            Variant = Setting.As<Variant>(Value(Setting.Variant) ?? "base"),
            K = (int?)Value(Setting.K) ?? 0,
        };
        foreach (Setting setting in Setting.Overrides.Where(setting => Value(setting) is not null))
        {
            settings = setting.Set!(settings, Value(setting)!);
        }

        return (recipe, settings with { Data = WithinLimit(settings.Data, point) });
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

    /// <summary>Clears what a trial does not use, so that it cannot tell two equal trials apart.</summary>
    private static TrialSettings WithoutUnusedSettings(TrialSettings settings)
    {
        bool usesKnown = settings.Variant != Variant.Base || settings.Base == BaseModel.Chnn;
        bool isAdaptive = Tableau.All.Any(tableau => tableau.Name == settings.Solver && tableau.IsAdaptive);
        return settings with
        {
            Data = settings.Data.Source.WithoutUnusedSettings(settings.Data),
            SecondOrder = settings.SecondOrder && settings.Base == BaseModel.Node,
            LinearInvariants = settings.LinearInvariants && settings.K + settings.KnownCount > 0,
            WarmStart = settings.WarmStart && settings.K > 0,
            Known = usesKnown ? settings.Known : null,
            Rtol = isAdaptive ? settings.Rtol : 0,
            Atol = isAdaptive ? settings.Atol : 0,
            MaxSteps = isAdaptive ? settings.MaxSteps : 0,
        };
    }

    private static (string, BaseModel) Column(Draft cell) => (cell.Settings.Dataset, cell.Settings.Base);

    /// <summary>What the file itself sets, and sets differently, among one column's cells.</summary>
    private static Setting[] VaryingSettings(Draft[] column)
    {
        bool IsWritten(Setting setting) => column.Any(cell => cell.Written.Contains(setting.Name));

        bool Varies(Setting setting) =>
            column.Select(cell => cell.ValueOf(setting)).OfType<string>().Distinct().Skip(1).Any();

        return [.. Setting.Resolved.Prepend(Setting.Recipe).Where(IsWritten).Where(Varies)];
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
        /// <summary>Null for a setting that was cleared as unused.</summary>
        public string? ValueOf(Setting setting)
        {
            if (setting == Setting.Recipe)
            {
                return Recipe.Name;
            }

            object value = setting.Get!(Settings);
            bool ignoresKnown = Settings.Variant == Variant.Base && Settings.Base != BaseModel.Chnn;
            bool isUnused = !value.Equals(setting.Get(Asked)) || (setting == Setting.Known && ignoresKnown);
            return isUnused ? null : ValueKind.Format(value);
        }
    }
}
