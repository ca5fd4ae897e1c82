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

    /// <param name="noGpu">Null where a GPU may serve the sweep; otherwise asked, if any trial needs one, why none can.</param>
    /// <param name="files">Gathers the users' files that the sweep names.</param>
    public static SweepPlan Plan(SweepFile file, Func<string?>? noGpu = null, DataCatalog? files = null)
    {
        files ??= new DataCatalog();
        double count = 0;
        foreach (GridBlock block in file.Blocks)
        {
            if ((count += Count(block)) > SweepFile.MaxTrials)
            {
                throw SweepFile.TooMany(block.Values.Values.MaxBy(values => values.Length)![0].Source);
            }
        }

        var cells = new OrderedDictionary<TrialSettings, Draft>();
        var known = new KnownSetting(files);
        foreach (GridBlock block in file.Blocks)
        {
            int[] seeds =
            [
                .. block.Values.GetValueOrDefault(Setting.Seeds)?.Select(given => (int)given.Value)
                    ?? Enumerable.Range(0, DefaultSeeds),
            ];
            foreach (Dictionary<string, SettingValue> point in Points(block))
            {
                (Recipe recipe, TrialSettings settings) = Resolve(point, block, files);
                settings = known.Apply(settings, (YamlNode.Text[]?)point.GetValueOrDefault(Setting.Known.Name)?.Value);
                TrialSettings used = WithoutUnusedSettings(settings);
                cells.TryAdd(used, new Draft(used, settings, recipe, [], []));
                cells[used].Written.UnionWith(point.Keys);
                if (KnownSetting.WhyNotApplicable(used) is null)
                {
                    SettingsValidator.Check(settings, noGpu, keys =>
                        keys.Select(point.GetValueOrDefault).FirstOrDefault(given => given is not null)?.Source
                        ?? block.Source
                    );
                    cells[used].Seeds.UnionWith(seeds);
                }
            }
        }

        var axes = cells
            .Values.GroupBy(Column)
            .ToDictionary(column => column.Key, column => VaryingSettings([.. column]));
        PlannedCell[] planned =
        [
            .. cells.Values.Select(cell => new PlannedCell(
                cell.Settings,
                [
                    .. axes[Column(cell)]
                        .Where(setting => cell.ValueOf(setting) is not null)
                        .Select(setting => new Axis(setting.Name, cell.ValueOf(setting)!)),
                ],
                [.. cell.Seeds],
                [.. cell.Seeds.Select(seed => TrialKey.Of(cell.Settings with { Seed = seed }))],
                KnownSetting.WhyNotApplicable(cell.Settings),
                cell.Settings.Data.Content is { } content ? files.Origins[content] : null
            )),
        ];
        return new SweepPlan(SweepId.Of(file.Name, planned), file.Name, TrialKey.NumericsVersion, planned);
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
        return (
            recipe,
            Setting.Overrides.Aggregate(settings, (sofar, setting) =>
                Value(setting) is { } value ? setting.Set!(sofar, value) : sofar
            )
        );
    }

    /// <summary>Clears what a trial does not use, so that it cannot tell two equal trials apart.</summary>
    private static TrialSettings WithoutUnusedSettings(TrialSettings settings)
    {
        settings = settings with
        {
            SecondOrder = settings.SecondOrder && settings.Base == BaseModel.Node,
            LinearInvariants = settings.LinearInvariants && settings.K + settings.KnownCount > 0,
            WarmStart = settings.WarmStart && settings.K > 0,
            Known = settings.Variant != Variant.Base || settings.Base == BaseModel.Chnn ? settings.Known : null,
        };
        settings = settings with
        {
            Data = settings.Data.Content is null
                ? settings.Data with
                {
                    Denoise = false,
                }
                : settings.Data with
                {
                    Dt = 0,
                },
        };
        return Tableau.All.Any(tableau => tableau.Name == settings.Solver && tableau.IsAdaptive)
            ? settings
            : settings with
            {
                Rtol = 0,
                Atol = 0,
                MaxSteps = 0,
            };
    }

    private static (string, BaseModel) Column(Draft cell) => (cell.Settings.Dataset, cell.Settings.Base);

    /// <summary>What the file itself sets, and sets differently, among one column's cells.</summary>
    private static Setting[] VaryingSettings(Draft[] column) =>
        [
            .. Setting
                .Resolved.Prepend(Setting.Recipe)
                .Where(setting =>
                    column.Any(cell => cell.Written.Contains(setting.Name))
                    && column.Select(cell => cell.ValueOf(setting)).OfType<string>().Distinct().Skip(1).Any()
                ),
        ];

    /// <param name="Asked">The settings before the idle ones were cleared.</param>
    private sealed record Draft(
        TrialSettings Settings,
        TrialSettings Asked,
        Recipe Recipe,
        SortedSet<int> Seeds,
        HashSet<string> Written
    )
    {
        /// <summary>Null for a setting that was cleared as idle.</summary>
        public string? ValueOf(Setting setting) =>
            setting == Setting.Recipe ? Recipe.Name
            : setting.Get!(Settings).Equals(setting.Get(Asked))
            && (setting != Setting.Known || Settings.Variant != Variant.Base || Settings.Base == BaseModel.Chnn)
                ? ValueKind.Format(setting.Get(Settings))
            : null;
    }
}
