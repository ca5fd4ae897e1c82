using Finde.Core.Trials;
using Finde.Core.Tuning;

namespace Finde.Core.Sweeps.Searches;

/// <summary>
/// Carries a cell's search on from what is stored of it: it turns results into further trials, and in the end gives
/// the cell its winner's settings and seeds, if it has a winner. It does no I/O.
/// </summary>
internal sealed class CellSearch
{
    private readonly Func<string, TrialResult?> _result;
    private readonly Func<TrialSettings, Scores?> _scoreNaive;
    private readonly Study _study;
    private readonly HashSet<TrialSettings> _tried = [];
    private readonly Dictionary<(int Candidate, int Rung), string> _ids = [];
    private readonly Dictionary<int, Scores?> _naive = [];

    /// <param name="result">Of a trial, by its key. Null until it is known.</param>
    /// <param name="scoreNaive">Scores a <see cref="NaiveForecast"/>. Null until that is done.</param>
    public CellSearch(PlannedCell cell, Func<string, TrialResult?> result, Func<TrialSettings, Scores?> scoreNaive)
    {
        Cell = cell;
        _result = result;
        _scoreNaive = scoreNaive;
        _study = new Study(Search.Settings with { Trials = Search.Size }, MeritOf, Claim);
        foreach ((int index, Candidate candidate) in Search.Candidates.Index())
        {
            _naive[index] = candidate.Naive;
            Claim(candidate.Values);
            _study.Add(candidate.Values, candidate.AssuredRung);
        }
    }

    public PlannedCell Cell { get; private set; }

    private PlannedSearch Search => Cell.Search!;

    /// <summary>Goes as far as the known results allow. Returns the keys of the trials that this adds.</summary>
    public string[] Advance()
    {
        if (Search.HasEnded)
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

            candidates[index] = candidate with { Naive = _naive.GetValueOrDefault(index) };
        }

        bool hasNoWinner = _study is { HasEnded: true, Winner: null };
        Cell = Cell with
        {
            Search = Search with { Candidates = candidates, Winner = _study.Winner, HasNoWinner = hasNoWinner },
        };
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
            id = _ids[(candidate, rung)] = Search.TrialId(_study.Candidates[candidate], rung);
        }

        return id;
    }

    private Merit? MeritOf(int candidate, int rung)
    {
        if (_result(IdOf(candidate, rung)) is not { } result)
        {
            return null;
        }

        Merit merit = Search.MeritOf(rung, result.Validation, result.Divergence);
        if (merit.HasDiverged)
        {
            return merit;
        }

        if (NaiveOf(candidate) is not { } naive)
        {
            return null;
        }

        Scores first = _result(IdOf(candidate, rung: 0))!.Validation!;
        return merit with { HasLearnedNothing = !NaiveForecast.HasLearned(naive, first, result.Validation!) };
    }

    private Scores? NaiveOf(int candidate)
    {
        if (_naive.GetValueOrDefault(candidate) is null)
        {
            TrialSettings settings = Search.AtRung(_study.Candidates[candidate], rung: 0);
            _naive[candidate] = _scoreNaive(NaiveForecast.For(settings));
        }

        return _naive[candidate];
    }

    /// <summary>Values that differ only in a setting that the trial does not use are one candidate.</summary>
    private bool Claim(string[] values)
    {
        TrialSettings settings = Search.Apply(values);
        return SettingsValidator.Find(settings, settings.Shape, noGpu: null) is null
            && _tried.Add(settings.WithoutUnusedSettings());
    }
}
