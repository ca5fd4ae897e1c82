using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Numerics;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Discovery;

/// <summary>
/// Asks how many quantities some measurements conserve. A formula counts if it holds on held-out data. A learned
/// quantity must also differ between series, because a network can as easily learn the shape of an attractor, which is
/// no law.
/// </summary>
internal sealed class InvariantDiscovery
{
    /// <summary>Noise, as a share of how far the state travels, that would hide a drift of several percent.</summary>
    private const double MaxNoise = 0.07;

    /// <summary>A single series must go round about this often before what it never visits means anything.</summary>
    private const int MinTurns = 8;

    private readonly Measurements _data;
    private readonly ConservationTest? _fresh;
    private readonly ConservationTest? _withFormulas;
    private readonly FormulaSearch? _search;
    private readonly SortedDictionary<int, (Evidence Evidence, Candidate[] Unexplained)> _models = [];

    /// <summary>Searches the library, which needs no training.</summary>
    public InvariantDiscovery(
        Measurements data,
        IReadOnlyCollection<string> functions,
        int dataSeed = 0,
        CancellationToken cancellation = default
    )
    {
        _data = data;
        int rows = data.Trajectories.Rows;
        WhyInconclusive =
            rows < DataChecks.MinRows
                ? Invariant($"{rows} rows are too few. Record at least {DataChecks.MinRows}, ")
                    + "and better some thousands, in several series from different starts."
            : data.Columns.Count < 2
                ? "One column that changes cannot conserve anything. Add the rest of the state; "
                    + "if it is a position, --velocities estimates its rate."
            : null;
        if (WhyInconclusive is not null)
        {
            return;
        }

        _fresh = new ConservationTest(data, dataSeed);
        if (!(_fresh.Noise <= MaxNoise))
        {
            WhyInconclusive =
                Invariant($"The noise is {_fresh.Noise:0%} of how far the state moves, and would hide a drift. ")
                + "Measure more precisely, sample more often, or record longer series.";
            return;
        }

        _withFormulas = _fresh.Copy();
        _search = new FormulaSearch(_withFormulas, data.Columns, functions);
        _search.SearchLibrary(cancellation);
        WhyInconclusive =
            data.Trajectories.Series is [var single] && Turns(single, _fresh.All) < MinTurns
                ? "One short series cannot tell a law from an accident of its own path. "
                    + "Record several series from different starts, or a much longer one."
            : _search.Found.Count == data.Columns.Count - 1
            && _search.Found.TrueForAll(found => found.Formula.Value is not null)
                ? "All of the data lies on one curve, and any equation of that curve looks conserved. "
                    + "Record several series from different starts."
            : null;
    }

    /// <summary>Why the data cannot tell, and what would help. Training would then be wasted.</summary>
    public string? WhyInconclusive { get; }

    /// <summary>The count so far.</summary>
    public int Count =>
        (_search?.Found.Count ?? 0) + _models.Values.Select(model => model.Evidence.Unexplained).DefaultIfEmpty().Max();

    /// <summary>
    /// The largest K worth training: one past the count, which is over the cliff unless there is more to find.
    /// </summary>
    public int MaxK => Math.Min(Count + 1, _data.Columns.Count - 1);

    /// <summary>The formulas that lie in the span of one model's invariants.</summary>
    public static Formula[] FormulasOf(
        LoadedModel model,
        Measurements data,
        IReadOnlyCollection<string> functions,
        int dataSeed = 0,
        CancellationToken cancellation = default
    )
    {
        var fresh =
            data.Trajectories.Pairs >= DataSplit.MinRows
                ? new ConservationTest(data, dataSeed)
                : throw new InputException("There are too few rows to check a formula on.");
        ConservationTest test = fresh.Copy();
        var search = new FormulaSearch(test, data.Columns, functions);
        var learned = new LearnedInvariants(fresh, model);
        search.SearchLibrary(cancellation);
        search.SearchBeyond(learned.SteadyBeyond(test).Select(steady => steady.Quantity), cancellation);
        Func<Candidate, bool> spanned = learned.Spans();
        return [.. search.Found.Where(found => spanned(found.Tabulated)).Take(model.K).Select(found => found.Formula)];
    }

    /// <param name="seeds">The models of one K, with null for each that diverged.</param>
    public void AddModels(int k, IEnumerable<LoadedModel?> seeds)
    {
        (Evidence Evidence, Candidate[] Unexplained) Examine(LoadedModel? model)
        {
            if (model is null)
            {
                return (new Evidence(k, 0, null, 0), []);
            }

            var learned = new LearnedInvariants(_fresh!, model);
            TestOutcome[] steady = [.. learned.SteadyBeyond(_fresh!).Select(one => one.Finding)];
            Candidate[] unexplained =
            [
                .. learned
                    .SteadyBeyond(_withFormulas!)
                    .Where(one => one.Finding.Varies)
                    .Select(one => one.Quantity)
                    .Take(_data.Columns.Count - 1 - _search!.Found.Count),
            ];
            return (
                new Evidence(k, steady.Length, steady.Max(finding => (double?)finding.Drift), unexplained.Length),
                unexplained
            );
        }

        var examined = seeds
            .Select(Examine)
            .OrderBy(seed => (seed.Evidence.Unexplained, seed.Evidence.Steady, -seed.Evidence.Drift))
            .ToArray();
        _models[k] = examined[(examined.Length - 1) / 2];
    }

    /// <summary>Looks for formulas for what was learned beyond the library, and sums up. Call it once.</summary>
    public Verdict Conclude(CancellationToken cancellation = default)
    {
        int count = Count;
        _search?.SearchBeyond(
            _models
                .Values.Select(model => model.Unexplained)
                .OrderByDescending(quantities => quantities.Length)
                .FirstOrDefault([]),
            cancellation
        );
        Formula[] formulas = [.. _search?.Found.Select(found => found.Formula) ?? []];
        count = Math.Max(count, formulas.Length);
        return new Verdict(
            WhyInconclusive is null ? count : null,
            WhyInconclusive ?? Explain(count, formulas.Length),
            formulas,
            _fresh?.Noise is < double.PositiveInfinity and var noise ? noise : 0,
            [.. _models.Values.Select(model => model.Evidence)]
        );
    }

    /// <summary>
    /// The length of the path, less what noise adds to it, over the circumference of a circle as wide as the data.
    /// </summary>
    private static double Turns(Series series, StateSample sample)
    {
        Series path = series.Subsample(series.Steps / 4000 + 1);
        double noise = 2 * Spans.Dot(sample.Noise, sample.Noise);
        double Square(int step) =>
            sample
                .Deviation.Select((spread, i) => (path[step + 1][i] - path[step][i]) / spread)
                .Sum(move => move * move);
        return path.Steps
            * Math.Sqrt(Math.Max(0, Enumerable.Range(0, path.Steps).Average(Square) - noise))
            / (Math.Tau * Math.Sqrt(sample.Dimension));
    }

    private string Explain(int count, int formulas)
    {
        string within = Invariant($"to within {_fresh!.Tolerance:0.#%} and the noise");
        string found =
            count == 0
                ? $"Neither a formula nor a learned quantity stays steady on held-out data, {within}."
                : Invariant($"{(count == 1 ? "One quantity stays" : $"{count} independent quantities stay")} ")
                    + Invariant($"steady on held-out data, {within}")
                    + (
                        formulas == count
                            ? "."
                            : Invariant($"; {count - formulas} of them learned, with no formula found.")
                    );
        string bound =
            count == _data.Columns.Count - 1
                ? Invariant($"A moving state of {_data.Columns.Count} elements can have no more.")
            : _data.Trajectories.Series.Count < 3
                ? "This is a lower bound. With so few series, only laws with a simple formula can show; "
                    + "record more, from different starts."
            : Invariant(
                $"This is a lower bound: models with K up to {_models.Keys.DefaultIfEmpty().Max()} found no more."
            );
        bool networksLag = _models.Count > 0 && _models.Values.Max(model => model.Evidence.Steady) < formulas;
        return $"{found} {bound}{(networksLag ? " The count rests on the formulas: the networks have learned fewer, and may need more iterations." : "")}";
    }
}
