using Finde.Core.Trials;

namespace Finde.Core.Tuning;

/// <summary>
/// One search: it draws candidates and promotes them as far as the known scores allow. What it decides depends on the
/// scores alone, and not on when they become known.
/// </summary>
internal sealed class Study
{
    private readonly SearchSettings _settings;
    private readonly ISampler _sampler;
    private readonly SuccessiveHalving _halving;
    private readonly Func<string[], bool> _claim;
    private readonly List<string[]> _candidates = [];

    /// <summary>Null for a candidate outside the space, of which the sampler is not told.</summary>
    private readonly List<double[]?> _points = [];
    private readonly HashSet<string> _proposed = [];

    /// <summary>
    /// The sampler counts only its own candidates, so its first ones cover the whole space whatever else was given.
    /// </summary>
    private int _drawn;

    /// <param name="merit">Of a candidate at a rung. Null until it is known.</param>
    /// <param name="claim">
    /// Offered each new set of values once. False if they cannot work, or amount to an earlier set.
    /// </param>
    public Study(SearchSettings settings, Func<int, int, Merit?> merit, Func<string[], bool> claim)
    {
        _settings = settings;
        _sampler = settings.CreateSampler();
        _halving = new SuccessiveHalving(settings.RungCount, Rungs.ReductionFactor, merit);
        _claim = claim;
    }

    /// <summary>Each candidate's value in each dimension.</summary>
    public IReadOnlyList<string[]> Candidates => _candidates;

    /// <summary>For each candidate, the highest rung to which it has been admitted.</summary>
    public IReadOnlyList<int> Reached => _halving.Reached;

    /// <summary>Whether the space ran out of untried points before the trials did.</summary>
    public bool IsExhausted { get; private set; }

    public bool HasEnded { get; private set; }

    /// <summary>Null until it has ended, and then if every candidate diverged or learned nothing.</summary>
    public int? Winner => HasEnded ? _halving.Winner() : null;

    /// <summary>Takes the next candidate as given, as when a stored search is taken up again.</summary>
    /// <param name="assuredRung">For one that the sampler did not draw, the rung that it reaches on any score.</param>
    public void Add(string[] values, int? assuredRung = null)
    {
        _candidates.Add(values);
        _points.Add(_settings.Contains(values) ? _settings.PointOf(values) : null);
        _halving.Add(assuredRung);
        _drawn += assuredRung is null ? 1 : 0;
    }

    public void Advance()
    {
        _halving.Update();
        while (_candidates.Count < _settings.Trials && !IsExhausted)
        {
            if (EvidenceForNext() is not { } evidence)
            {
                return;
            }

            IEnumerable<string[]> proposals = _sampler.Propose(_drawn, evidence).Select(ValuesAt);
            if (proposals.Where(values => _proposed.Add(string.Join('\n', values))).FirstOrDefault(_claim) is { } next)
            {
                Add(next);
                _halving.Update();
            }
            else
            {
                IsExhausted = true;
            }
        }

        HasEnded = _halving.Finish();
    }

    private string[] ValuesAt(double[] point) =>
        [.. _settings.Space.Zip(point, (dimension, position) => dimension.ValueAt(position))];

    /// <summary>Null while a score that the next candidate depends on is awaited.</summary>
    private Evidence? EvidenceForNext()
    {
        if (!_sampler.Adapts(_drawn))
        {
            return new([], []);
        }

        if (_halving.Ranking(_settings.Lags(_candidates.Count)) is not { } ranking)
        {
            return null;
        }

        IEnumerable<double[]?> ranked = ranking.Select(candidate => _points[candidate]);
        IEnumerable<double[]?> pending = _points.Skip(ranking.Length);
        return new([.. ranked.OfType<double[]>()], [.. pending.OfType<double[]>()]);
    }
}
