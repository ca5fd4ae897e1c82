using Finde.Core.Data;
using Finde.Core.Serialization;
using Finde.Core.Sources;
using Finde.Core.Text;
using Finde.Core.Trials;

namespace Finde.Core.Sweeps;

/// <summary>A finished trial that others train on from.</summary>
/// <param name="Origin">Of its data, if that is a user's.</param>
/// <param name="Columns">Of its model's state.</param>
internal sealed record SourceTrial(PlannedTrial Trial, Provenance? Origin, IReadOnlyList<string> Columns);

/// <summary>
/// The setting <c>from</c>. The source trial's settings take the place of a recipe's defaults, and those that decide
/// what the model is cannot change.
/// </summary>
internal static class FromSetting
{
    private static readonly (string Name, Func<TrialSettings, object> Get)[] OfModel =
    [
        (Setting.Base.Name, settings => settings.Base.Word()),
        (Setting.Variant.Name, settings => settings.Variant.Word()),
        (Setting.K.Name, settings => settings.K),
        .. new[] { "width", "depth", "activation", "second-order", "standardize", "linear-invariants" }.Select(name =>
            (name, Setting.Named(name).Get!)
        ),
    ];

    public static TrialSettings Defaults(Dictionary<string, SettingValue> point, GridBlock block, DataCatalog files)
    {
        SettingValue from = point[Setting.From.Name];
        SourceTrial source = files.Source(from);
        TrialSettings settings = source.Trial.Settings;
        if (point.TryGetValue(Setting.Recipe.Name, out SettingValue? recipe))
        {
            throw recipe.Source.Error("from takes its defaults from that trial, so it cannot have a recipe.");
        }

        if (point.TryGetValue(Setting.Dataset.Name, out SettingValue? dataset))
        {
            (DataSettings data, string? fileName) = DatasetSetting.Find(point, block, files);
            if (data.System != settings.Data.System || data.Content != settings.Data.Content)
            {
                CheckColumns(files.Preview(data).Columns, source, dataset.Source, files);
                if (data.Conditions != settings.Data.Conditions)
                {
                    throw dataset.Source.Error(
                        "its parameters and inputs are not those of the model to train on from. Name them with parameters and inputs."
                    );
                }

                settings = settings with { Data = Recipe.Default.Defaults(data, settings.Base).Data };
            }

            settings = settings with { FileName = fileName };
        }

        // The source may have had no use for tolerances that another solver needs.
        TrialSettings tolerant = settings.Rtol > 0 ? settings : Recipe.Paper.Defaults(settings.Data, settings.Base);
        return settings with
        {
            From = source.Trial.Id,
            Seed = 0,
            Rtol = tolerant.Rtol,
            Atol = tolerant.Atol,
            MaxSteps = tolerant.MaxSteps,
        };
    }

    /// <summary>Refuses settings that describe another model than the source's.</summary>
    public static void CheckModel(TrialSettings settings, Dictionary<string, SettingValue> point, DataCatalog files)
    {
        SettingValue from = point[Setting.From.Name];
        TrialSettings source = files.Source(from).Trial.Settings;

        InputException Differs(string name, object value) =>
            point
                .GetValueOrDefault(name, from)
                .Source.Error(
                    $"from keeps that trial's model, whose {name} is {ValueKind.Format(value)}. Leave {name} out."
                );

        TrialSettings used = settings.WithoutUnusedSettings();
        foreach (
            (string name, Func<TrialSettings, object> get) in OfModel.Where(part =>
                !part.Get(used).Equals(part.Get(source))
            )
        )
        {
            throw Differs(name, get(source));
        }

        string known = source.Known ?? KnownInvariants.None;
        IEnumerable<string> kept = KnownSetting.Items(new YamlNode.Text("", known)).Select(item => item.Value);
        if (
            point.GetValueOrDefault(Setting.Known.Name)?.Value is YamlNode.Text[] items
            && !items.Select(item => item.Value).SequenceEqual(kept)
        )
        {
            throw Differs(Setting.Known.Name, known);
        }
    }

    private static void CheckColumns(
        IReadOnlyList<string> columns,
        SourceTrial source,
        YamlNode place,
        DataCatalog files
    )
    {
        static string List(IReadOnlyList<string> names) => string.Join(", ", names).Printable();

        if (columns.SequenceEqual(source.Columns))
        {
            return;
        }

        string difference =
            $"the state is {List(columns)}, and that of the model to train on from is {List(source.Columns)}.";
        bool isMoved = columns
            .Where((name, i) => source.Columns.Contains(name) && source.Columns.ElementAtOrDefault(i) != name)
            .Any();
        if (isMoved || columns.Count != source.Columns.Count)
        {
            throw place.Error($"{difference} Choose and order a file's columns with state.");
        }

        string warning = $"{place.Place}: {difference} They are matched in that order.";
        if (!files.Warnings.Contains(warning))
        {
            files.Warnings.Add(warning);
        }
    }
}
