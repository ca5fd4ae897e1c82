using Finde.Core.Data;
using Finde.Core.Discovery.Observed;
using Finde.Core.Discovery.Search;
using Finde.Core.Discovery.Testing;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Discovery;

/// <summary>
/// Asks which quantities some measurements conserve. Formulas are searched for first. Networks then hold those, and try
/// to learn what is left. Both face the same test.
/// </summary>
internal sealed class InvariantDiscovery
{
    /// <summary>A longer approximation explains nothing, and is reported as having no formula.</summary>
    private const int MaxApproximateTerms = 6;

    private const int MaxApproximateNumbers = 3;

    private readonly Observations _data;

    /// <summary>Those that count.</summary>
    private readonly Law[] _laws;

    /// <summary>Those that hold, but may be equations of the one curve on which the data lies.</summary>
    private readonly Law[] _unproven;
    private readonly SlowQuantity[] _slow;
    private readonly bool _isOneCurve;
    private readonly SortedDictionary<int, Evidence> _evidence = [];
    private Trace[] _learned = [];

    private InvariantDiscovery(Observations data, TermLibrary library, ParallelOptions parallel)
    {
        var search = new FormulaSearch(data, library, parallel);
        search.Run();
        _data = data;
        _isOneCurve =
            data.Motion.IsOneCurve || (search.IsComplete && !search.Laws.Exists(law => law.Assessment.Varies));
        var curve = new OneCurve(data, search.Laws);
        _slow = [.. new SlowSearch(data, library, parallel).Run(search.Laws)];
        IEnumerable<Law> credible = search.Laws.Where(law => !HasLosses || IsReadable(law));
        _laws = [.. credible.Where(law => !_isOneCurve || curve.Proves(law))];
        _unproven = [.. search.Laws.Except(_laws).Where(curve.Suggests)];
    }

    /// <summary>The formulas, for networks to hold.</summary>
    public string[] Known => [.. _laws.Where(IsReadable).Select(law => Write(law.Candidate).Text)];

    /// <summary>Whether the data can train a model that means anything.</summary>
    public bool IsWorthTraining =>
        !_isOneCurve && WhyInconclusive is null && _data.Judged.Rows + _data.Test.Rows >= DataChecks.MinRows;

    /// <summary>
    /// How many quantities the networks should try to learn beside the <see cref="Known"/>: one more than they have so
    /// far, if there is room.
    /// </summary>
    public int MaxLearned => Math.Min(Count + 1, _data.Dimension - 1) - Known.Length;

    private int Count => _laws.Length + _learned.Length;

    /// <summary>
    /// Under a slow loss, some ratios of the decaying quantities barely change, such as the shape of a shrinking orbit.
    /// They are no laws, and a flexible fit cannot tell them from one.
    /// </summary>
    private bool HasLosses => _slow.Length > 0;

    private string? WhyInconclusive =>
        Count + _slow.Length > 0 ? null : new Reasons(_data, _isOneCurve).NotToCountZero();

    /// <summary>The verdict on measurements that cannot even be searched, or else null.</summary>
    public static Verdict? Refusal(Measurements data) =>
        Reasons.NotToSearch(data) is { } reason
            ? new(null, reason, [], 0, [])
            {
                IsGraded = true,
                Traces = ColumnTraces(new Panel(data.Trajectories.Series), data.Columns),
            }
            : null;

    /// <summary>Searches for formulas, which needs no training. The data must have no <see cref="Refusal"/>.</summary>
    /// <param name="seed">Decides which series are held out.</param>
    public static InvariantDiscovery Search(
        Measurements data,
        IReadOnlyCollection<string> functions,
        int seed,
        ParallelOptions parallel
    )
    {
        var observations = new Observations(data, seed);
        return new(observations, new TermLibrary(observations, functions), parallel);
    }

    /// <inheritdoc cref="DataCatalog.FindFormulas"/>
    public static string[] FindFormulas(Measurements data, int seed, CancellationToken cancellation) =>
        Refusal(data) is null
            ? Search(data, TermLibrary.Functions, seed, new() { CancellationToken = cancellation }).Known
            : [];

    /// <summary>The formulas that lie in the span of one model's invariants.</summary>
    public static Formula[] FormulasOf(
        LoadedModel model,
        Measurements data,
        IReadOnlyCollection<string> functions,
        int dataSeed = 0,
        CancellationToken cancellation = default
    )
    {
        if (Refusal(data) is { } refusal)
        {
            throw new InputException(refusal.Reason);
        }

        var observations = new Observations(data, dataSeed);
        var search = new FormulaSearch(
            observations,
            new TermLibrary(observations, functions),
            new() { CancellationToken = cancellation }
        );
        search.Run();
        var learned = new LearnedInvariants(model, observations);
        IEnumerable<Law> spanned = search.Laws.Where(law => IsReadable(law) && learned.Spans(law.Judged));
        return [.. spanned.Take(model.K).Select(law => new WrittenLaw(law.Candidate, observations).ToFormula(law))];
    }

    /// <summary>Tests what a model has learned beside the formulas that it was given.</summary>
    public void AddModel(LoadedModel model)
    {
        if (model.K == 0)
        {
            return;
        }

        var learned = new LearnedInvariants(model, _data);
        IEnumerable<Quantity> slow = _slow.Select(quantity => quantity.Judged);
        int[] steady =
        [
            .. learned.Given,
            .. learned.ConservedBeyond(_laws.Where(IsReadable).Select(law => law.Judged).Concat(slow)),
        ];
        int[] added =
        [
            .. learned
                .ConservedBeyond(_laws.Select(law => law.Judged).Concat(slow))
                .Take(HasLosses ? 0 : _data.Dimension - 1 - _laws.Length),
        ];
        if (!_evidence.TryGetValue(model.K, out Evidence? other) || other.Steady < steady.Length)
        {
            _evidence[model.K] = new(model.K, steady.Length, learned.LargestDrift(steady), added.Length);
        }

        if (added.Length > _learned.Length)
        {
            _learned =
            [
                .. added.Select(
                    (k, index) =>
                        Trace.Of(Invariant($"learned quantity {index + 1}"), _data.Judged, learned.Outputs[k].Values)
                ),
            ];
        }
    }

    public Verdict Conclude()
    {
        string? doubt = WhyInconclusive;
        Law[] shown = doubt is null ? [.. _laws.Where(IsReadable)] : _unproven;
        Formula[] formulas = [.. shown.Select(law => Write(law.Candidate).ToFormula(law))];
        string[] unproven = [.. _unproven.Select(law => Write(law.Candidate).Text)];
        string reason = doubt
            ?? new Reasons(_data, _isOneCurve).ForCount(
                Count,
                formulas.Length,
                _evidence.Keys.Max(k => (int?)k),
                unproven
            );
        double noise = double.IsFinite(_data.NoiseShare) ? _data.NoiseShare : 0;
        return new(doubt is null ? Count : null, reason, formulas, noise, [.. _evidence.Values])
        {
            IsGraded = true,
            Given = Known.Length,
            Nearly = [.. _slow.Select(slow => new NearlyConserved(Write(slow.Candidate).Text, slow.DecayRate))],
            Traces = Traces(shown),
        };
    }

    private static bool IsReadable(Law law) =>
        law.Grade == Grade.Exact
        || law.Candidate.Freedom is { Terms: <= MaxApproximateTerms, Distinct: <= MaxApproximateNumbers };

    private static Trace[] ColumnTraces(Panel panel, IReadOnlyList<string> names)
    {
        const int MaxColumns = 6;
        return [.. names.Zip(panel.Columns, (name, values) => Trace.Of(name, panel, values)).Take(MaxColumns)];
    }

    private WrittenLaw Write(Candidate candidate) => new(candidate, _data);

    private Trace[] Traces(Law[] shown)
    {
        Trace[] traces =
        [
            .. shown.Select(law => Write(law.Candidate).ToTrace()),
            .. _laws
                .Except(shown)
                .Select(law => Trace.Of("a quantity with no short formula", _data.Judged, law.Judged.Values)),
            .. _learned,
            .. _slow.Select(slow => Write(slow.Candidate).ToTrace()),
        ];
        return traces.Length > 0
            ? traces
            : ColumnTraces(_data.Judged, [.. _data.Order.Select(column => _data.Symbols[column])]);
    }
}
