using Finde.Core.Data;
using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Discovery;

/// <summary>
/// What has been found in some measurements. Formulas come first. Networks then hold those, and try to learn what is
/// left. Both face the same policy.
/// </summary>
internal sealed class Findings
{
    private readonly LawFinder _finder;
    private readonly SortedDictionary<int, Evidence> _evidence = [];

    /// <summary>Looks for formulas, which needs no training.</summary>
    public Findings(TermBuilder terms, ParallelOptions parallel)
    {
        Terms = terms;
        _finder = new LawFinder(Data, terms, parallel);
        _finder.Run();
        List<Law> steady = _finder.Laws;
        bool TellsCurvesApart(Law law) => law.Measured.Varies || Data.ParametersIn(law.Proposal.Fitted).Length > 0;

        IsOneCurve = Data.Motion.IsOneCurve || (_finder.IsComplete && !steady.Exists(TellsCurvesApart));
        Slow = [.. new SlowQuantities(Data, terms, parallel).Run(steady)];

        Law Review(Law law) =>
            law.Given(
                law.Case with
                {
                    IsBesideALoss = Slow.Length > 0,
                    Curve = IsOneCurve ? OneCurve.Facts(law, steady, Data) : null,
                }
            );

        ILookup<bool, Law> stands = steady.Select(Review).ToLookup(law => law.Ruling.IsAccepted);
        Laws = [.. stands[true]];
        Withdrawn = [.. stands[false]];
    }

    public TermBuilder Terms { get; }

    public Observations Data => Terms.Data;

    /// <summary>Those that count.</summary>
    public Law[] Laws { get; }

    /// <summary>Those that passed alone, and fell once all of the findings were known.</summary>
    public Law[] Withdrawn { get; }

    public IEnumerable<Law> Rejected => Withdrawn.Concat(_finder.Rejected);

    public SlowQuantity[] Slow { get; }

    public bool IsOneCurve { get; }

    /// <summary>The further laws that networks have learned.</summary>
    public Trace[] Learned { get; private set; } = [];

    public Evidence[] Evidence => [.. _evidence.Values];

    public int Count => Laws.Length + Learned.Length;

    /// <summary>The laws that have a formula worth showing.</summary>
    public Law[] Readable => field ??= [.. Laws.Where(law => Policy.IsReadable(law.Case))];

    /// <summary>Their formulas in the measurements' columns, for networks to hold.</summary>
    public Expression[] Known => field ??= [.. Readable.Select(law => new WrittenLaw(law.Proposal, Data).Formula)];

    /// <summary>Why finding nothing would not show that there is nothing. Null if it would, or something was found.</summary>
    public string? WhyInconclusive => Count + Slow.Length > 0 ? null : new Reasons(this).NotToCountZero();

    /// <summary>Whether the data can train a model that means anything.</summary>
    public bool IsWorthTraining =>
        !IsOneCurve && WhyInconclusive is null && Data.Pooled.Rows + Data.Test.Rows >= DataChecks.MinRows;

    /// <summary>
    /// How many quantities the networks should try to learn beside the <see cref="Known"/>: one more than they have so
    /// far, if there is room.
    /// </summary>
    public int MaxLearned => Math.Min(Count + 1, Data.Dimension - 1) - Known.Length;

    /// <inheritdoc cref="LawFinder.TryNearMisses"/>
    public void TryNearMisses() => _finder.TryNearMisses();

    /// <summary>Tests what a model has learned beside the formulas that it was given.</summary>
    public void AddModel(LoadedModel model)
    {
        var learned = new LearnedInvariants(model, Data);
        IEnumerable<Quantity> WithSlow(Law[] laws) =>
            [.. laws.Select(law => law.Quantity), .. Slow.Select(slow => slow.Quantity)];

        int[] steady = [.. learned.Given, .. learned.ConservedBeyond(WithSlow(Readable), isBesideALoss: false)];
        int room = Data.Dimension - 1 - Laws.Length;
        int[] added = [.. learned.ConservedBeyond(WithSlow(Laws), isBesideALoss: Slow.Length > 0).Take(room)];
        if (!_evidence.TryGetValue(model.K, out Evidence? other) || other.Steady < steady.Length)
        {
            _evidence[model.K] = new(model.K, steady.Length, learned.LargestDrift(steady), added.Length);
        }

        Trace TraceOf(int output, int index) =>
            Trace.Of(Invariant($"learned quantity {index + 1}"), Data.Pooled, learned.Outputs[output].Values);

        if (added.Length > Learned.Length)
        {
            Learned = [.. added.Select(TraceOf)];
        }
    }
}
