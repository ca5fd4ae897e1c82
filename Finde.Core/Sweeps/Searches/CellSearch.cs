using Finde.Core.Trials;
using Finde.Core.Tuning;

namespace Finde.Core.Sweeps.Searches;

/// <summary>
/// Carries a cell's search on from what is stored of it: it turns results into further trials, and in the end gives
/// the cell its winner's settings and seeds. It does no I/O.
/// </summary>
internal sealed class CellSearch
{
    private readonly Func<string, TrialResult?> _result;
    private readonly Study _study;
    private readonly HashSet<TrialSettings> _tried = [];
    private readonly Dictionary<(int Candidate, int Rung), string> _ids = [];

    /// <param name="result">Of a trial, by its key. Null until it is known.</param>
    public CellSearch(PlannedCell cell, Func<string, TrialResult?> result)
    {
        Cell = cell;
        _result = result;
        _study = new Study(Search.Settings, MeritOf, Claim);
        foreach (Candidate candidate in Search.Candidates)
        {
            Claim(candidate.Values);
            _study.Add(candidate.Values);
        }
    }

    public PlannedCell Cell { get; private set; }

    private PlannedSearch Search => Cell.Search!;

    /// <summary>Goes as far as the known results allow. Returns the keys of the trials that this adds.</summary>
    public string[] Advance()
    {
        if (Search.Winner is not null)
        {
            return [];
        }

        _study.Advance();
        List<string> added = [];
        var candidates = new Candidate[_study.Candidates.Count];
        foreach ((int index, string[] values) in _study.Candidates.Index())
        {
            Candidate candidate = Search.Candidates.ElementAtOrDefault(index) ?? new(values, []);
            for (int rung = candidate.TrialIds.Length; rung <= _study.Reached[index]; rung++)
            {
                added.Add(IdOf(index, rung));
                candidate = candidate with { TrialIds = [.. candidate.TrialIds, added[^1]] };
            }

            candidates[index] = candidate;
        }

        Cell = Cell with { Search = Search with { Candidates = candidates, Winner = _study.Winner } };
        if (_study.Winner is { } winner)
        {
            TrialSettings settings = Search.Apply(candidates[winner].Values).WithoutUnusedSettings() with { Seed = 0 };
            Cell = Cell with { Settings = settings, TrialIds = PlannedCell.Keys(settings, Cell.Seeds) };
            added.AddRange(Cell.TrialIds);
        }

        return [.. added];
    }

    private string IdOf(int candidate, int rung)
    {
        if (!_ids.TryGetValue((candidate, rung), out string? id))
        {
            id = _ids[(candidate, rung)] = TrialKey.Of(Search.AtRung(_study.Candidates[candidate], rung));
        }

        return id;
    }

    private Merit? MeritOf(int candidate, int rung) =>
        _result(IdOf(candidate, rung)) is { } result
            ? Search.MeritOf(rung, result.Validation, result.Divergence)
            : null;

    /// <summary>Values that differ only in a setting that the trial does not use are one candidate.</summary>
    private bool Claim(string[] values)
    {
        TrialSettings settings = Search.Apply(values);
        return SettingsValidator.Find(settings, settings.Shape, noGpu: null) is null
            && _tried.Add(settings.WithoutUnusedSettings());
    }
}
