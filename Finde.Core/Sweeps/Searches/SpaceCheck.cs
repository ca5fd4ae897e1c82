using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Core.Tuning;
using static System.FormattableString;

namespace Finde.Core.Sweeps.Searches;

/// <summary>Tries a search's space on each cell of a sweep, so that a mistake shows before anything trains.</summary>
internal sealed class SpaceCheck(SearchBlock search)
{
    /// <summary>The plan holds every candidate, and is written again as it grows.</summary>
    public const int MaxCandidates = 10_000;

    private readonly HashSet<string> _effective = [];
    private int _cells;

    private Dimension[] Space => search.Settings.Space;

    /// <param name="point">What the file says of the cell.</param>
    /// <param name="validate">Throws if settings cannot work, given where each was written.</param>
    public void Add(
        TrialSettings template,
        Dictionary<string, SettingValue> point,
        bool isNewCell,
        Action<TrialSettings, Dictionary<string, SettingValue>> validate
    )
    {
        _cells += isNewCell ? 1 : 0;
        if (_cells * search.Settings.Trials > MaxCandidates)
        {
            throw search.Source.Error(
                Invariant($"with {search.Settings.Trials:N0} trials for each cell, ")
                    + Invariant(
                        $"this passes the limit of {MaxCandidates:N0} candidates. Split the sweep into several."
                    )
            );
        }

        if (template.Data.ValidationSeries == 0)
        {
            YamlNode place = point.GetValueOrDefault(Setting.ValidationSeries.Name)?.Source ?? search.Source;
            throw place.Error("a search chooses on the validation series, so validation-series cannot be 0.");
        }

        if (search.Settings.Overridden.FirstOrDefault(point.ContainsKey) is { } twice)
        {
            throw point[twice].Source.Error($"{twice} is also in the search's space. Take it out of one of the two.");
        }

        if (!isNewCell)
        {
            return;
        }

        var planned = new PlannedSearch(search.Settings, template);
        foreach (string[] probe in Probes())
        {
            validate(planned.Apply(probe), WithSpace(point, name => search.Places[name]));
            IEnumerable<Dimension> effective = Space.Where((_, d) => HasEffect(planned, probe, d));
            _effective.UnionWith(effective.Select(dimension => dimension.Name));
        }

        foreach ((string[] start, YamlNode place) in planned.StartValues().Zip(search.StartPlaces))
        {
            validate(planned.Apply(start), WithSpace(point, _ => place));
        }
    }

    /// <summary>After the last cell. A setting that only some cells use is no mistake.</summary>
    public void Finish()
    {
        if (_cells > 0 && Array.Find(Space, dimension => !_effective.Contains(dimension.Name)) is { } unused)
        {
            string advice = unused.Name is "rtol" or "atol" or "max-steps" ? " Only solver dopri5 has it." : "";
            throw search
                .Places[unused.Name]
                .Error($"no trial of this sweep uses {unused.Name}, so there is nothing to search.{advice}");
        }
    }

    private static string[] With(string[] values, int d, string value) => [.. values[..d], value, .. values[(d + 1)..]];

    /// <summary>What the file says of the cell, with a place to blame for each searched setting.</summary>
    private Dictionary<string, SettingValue> WithSpace(
        Dictionary<string, SettingValue> point,
        Func<string, YamlNode> place
    )
    {
        var written = new Dictionary<string, SettingValue>(point);
        foreach (string name in Space.Select(dimension => dimension.Name))
        {
            written[name] = new SettingValue(name, place(name));
        }

        return written;
    }

    /// <summary>The lowest and the highest corner, and each category with the lowest of the others.</summary>
    private IEnumerable<string[]> Probes()
    {
        string[] lowest = search.Settings.Lowest;
        string[] highest = [.. Space.Select(dimension => dimension.Extremes[^1])];
        IEnumerable<string[]> categories = Space.SelectMany(
            (dimension, d) => dimension.IsCategorical ? dimension.Extremes.Select(value => With(lowest, d, value)) : []
        );
        return [lowest, highest, .. categories];
    }

    private bool HasEffect(PlannedSearch planned, string[] probe, int d)
    {
        TrialSettings At(string value) => planned.Apply(With(probe, d, value)).WithoutUnusedSettings();

        return At(Space[d].Extremes[0]) != At(Space[d].Extremes[^1]);
    }
}
