using Finde.Core.Data;
using Finde.Core.Discovery.Balancing;
using Finde.Core.Discovery.Checking;
using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Structures;
using Finde.Core.Discovery.Structures.Fields;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Discovery;

/// <summary>
/// The one way from measurements to a verdict: prepare the data, let the families and then the networks propose, judge
/// each proposal, and write the verdict. It is deterministic, so after a fault it comes to the same verdict again.
/// </summary>
internal sealed class Pipeline(DiscoveryRequest request, Measurements data, ParallelOptions parallel)
{
    /// <summary>Hears of each step.</summary>
    public IProgress<string>? Progress { get; init; }

    /// <summary>Looks for formulas in measurements that <see cref="Reasons.NotToLook"/> lets pass.</summary>
    /// <param name="functions">Those of <see cref="TermBuilder.Functions"/> that they may use.</param>
    /// <param name="seed">Decides which series are held out.</param>
    public static Findings FindFormulas(
        Measurements data,
        IReadOnlyCollection<string> functions,
        int seed,
        ParallelOptions parallel,
        IEnumerable<Expression>? addedTerms = null
    ) => new(Terms(data, functions, seed, addedTerms ?? []), parallel);

    /// <inheritdoc cref="DataCatalog.FindFormulas"/>
    public static string[] KnownFormulas(Measurements data, int seed, CancellationToken cancellation)
    {
        var parallel = new ParallelOptions { CancellationToken = cancellation };
        if (KnownStructures.Find(new(data, seed, parallel)) is { } laws)
        {
            return [.. laws.Integrals, .. Print(laws.Known, data)];
        }

        return Reasons.NotToLook(data) is null
            ? Print(FindFormulas(data, TermBuilder.Functions, seed, parallel).Known, data)
            : [];
    }

    /// <summary>As the setting <c>known</c> takes them.</summary>
    public static string[] Print(Expression[] formulas, Measurements data)
    {
        string[] symbols = ColumnNames.Symbols(data.Columns);
        return [.. formulas.Select(formula => formula.Print(symbols))];
    }

    /// <summary>The formulas that lie in the span of one model's invariants.</summary>
    public static Formula[] FormulasOf(
        LoadedModel model,
        Measurements data,
        IReadOnlyCollection<string> functions,
        int seed,
        CancellationToken cancellation
    )
    {
        if (Reasons.NotToLook(data) is { } reason)
        {
            throw new InputException(reason);
        }

        Findings findings = FindFormulas(data, functions, seed, new() { CancellationToken = cancellation });
        var learned = new LearnedInvariants(model, findings.Data);
        IEnumerable<Law> steady = findings.Laws.Concat(findings.Withdrawn);
        IEnumerable<Law> spanned = steady.Where(law =>
            Judging.Policy.IsReadable(law.Case) && learned.Spans(law.Quantity)
        );
        return [.. spanned.Take(model.K).Select(law => new WrittenLaw(law.Proposal, findings.Data).ToFormula(law))];
    }

    public async Task<Verdict> Run(IModelSource models)
    {
        Verdict verdict = request.Checks.Length > 0 ? Check() : await Discover(models);
        IReadOnlyList<string> variables = data.Grid is null ? data.Columns : FieldVariable.Names(data.Grid);
        string[] names = SymPy.Names(ColumnNames.Symbols(variables));
        return verdict with
        {
            Reading = request.Reading ?? ReadingLine.Of(data),
            Parameters = [.. data.Parameters],
            Inputs = [.. data.Inputs],
            Symbols = names.Zip(variables).ToDictionary(),
            Columns = Trace.OfColumns(data),
            Warnings = [.. request.Warnings, .. verdict.Warnings],
        };
    }

    private static TermBuilder Terms(
        Measurements data,
        IReadOnlyCollection<string> functions,
        int seed,
        IEnumerable<Expression> added
    )
    {
        var observations = new Observations(data, seed);
        return new(observations, functions) { Offered = [.. added.Select(observations.FromFileOrder)] };
    }

    private Verdict Check()
    {
        if (Reasons.NotToTest(data) is { } reason)
        {
            return new(null, "", [], 0, [])
            {
                Checks = [.. request.Checks.Select(text => new Check(text, Passed: false, null, "resolution", reason))],
            };
        }

        if (FieldCheck.Applies(request.Checks, data))
        {
            return FieldCheck.Run(request.Checks, new(data, DiscoveryPlanner.DataSeed(request), parallel));
        }

        var observations = new Observations(data, DiscoveryPlanner.DataSeed(request), keepsTestSeries: false);
        var check = new FormulaCheck(observations, parallel.CancellationToken);
        (Check Check, Trace Trace)[] results =
        [
            .. request.Checks.Select(text => check.Run(GivenFormula.Read(text, data))),
        ];
        string scope =
            observations.Motion.IsOneCurve && results.Any(result => result.Check.Passed)
                ? "All of the data lies on one curve, so this says nothing of other starts."
                : "";
        return new(null, scope, [], observations.ReportedNoise, [])
        {
            Checks = [.. results.Select(result => result.Check)],
            Traces = [.. results.Select(result => result.Trace)],
        };
    }

    private async Task<Verdict> Discover(IModelSource models)
    {
        Progress?.Report("Looking for formulas");

        // Of the structures, only a field can use the user's own terms.
        var inquiry = new Inquiry(data, DiscoveryPlanner.DataSeed(request), parallel)
        {
            Bodies = request.Bodies,
            AddedTerms = request.AddedTerms,
        };
        bool triesStructures = request.AddedTerms.Length == 0 || data.Grid is not null;
        if (triesStructures && KnownStructures.Find(inquiry) is { } laws)
        {
            if (!request.SkipsTraining && ModelPlanner.SuitsAPlainModel(data))
            {
                await models.Plan(new ModelPlanner(request, data, known: []).Plain);
            }

            return WithBalancesOfInputs(laws.ToVerdict(request.Explain), laws.Known);
        }

        if (data is { State.Length: 1, Inputs.Count: > 0 } && Reasons.NotToTest(data) is null)
        {
            return WithBalancesOfInputs(new(0, Reasons.OneDrivenColumn, [], 0, []), laws: []);
        }

        if (Reasons.NotToLook(data) is { } reason)
        {
            return new(null, reason, [], 0, []);
        }

        Expression[] added = DiscoveryPlanner.AddedTerms(request.AddedTerms, data);
        Findings findings = FindFormulas(data, request.Functions, DiscoveryPlanner.DataSeed(request), parallel, added);
        string[] warnings = findings.IsWorthTraining && !request.SkipsTraining ? await Train(findings, models) : [];
        Verdict verdict = new VerdictWriter(findings).Write(request.Explain) with { Warnings = warnings };
        Expression[] conserved = [.. findings.Laws.Select(law => law.Proposal.Fitted)];
        return BalanceFinder.AddTo(verdict, findings.Terms, conserved, request.Explain, parallel);
    }

    /// <summary>For a verdict that the families of terms had no part in. Losses alone are not looked for there.</summary>
    /// <param name="laws">In the measurements' columns.</param>
    private Verdict WithBalancesOfInputs(Verdict verdict, Expression[] laws)
    {
        if (data.Inputs.Count == 0 || Reasons.NotToTest(data) is not null)
        {
            return verdict;
        }

        Expression[] added = DiscoveryPlanner.AddedTerms(request.AddedTerms, data);
        TermBuilder terms = Terms(data, request.Functions, DiscoveryPlanner.DataSeed(request), added);
        Verdict noisy = verdict with { Noise = Math.Max(verdict.Noise, terms.Data.ReportedNoise) };
        return BalanceFinder.AddTo(noisy, terms, [.. laws.Select(terms.Data.FromFileOrder)], request.Explain, parallel);
    }

    /// <summary>Trains models with one more learned quantity for as long as that adds a law. Returns warnings.</summary>
    private async Task<string[]> Train(Findings findings, IModelSource models)
    {
        var planner = new ModelPlanner(request, data, findings.Known);
        HashSet<string> examined = [];
        for (int learned = -1; learned < findings.MaxLearned; )
        {
            learned = findings.MaxLearned;
            Progress?.Report(Invariant($"Training models with K up to {findings.Known.Length + learned}"));
            PlannedCell[] cells;
            try
            {
                cells = planner.Cells(learned);
                await models.Plan([.. cells, .. planner.Predictors]);
            }
            catch (InputException error)
            {
                return [Invariant($"No models were trained with k = {learned}: {error.Message}")];
            }

            IEnumerable<PlannedTrial> trials = cells
                .Where(cell => cell.Settings.Variant != Models.Variant.Base)
                .SelectMany(cell => cell.Trials);
            byte[]?[] trained = await Task.WhenAll(trials.Where(trial => examined.Add(trial.Id)).Select(models.Model));
            foreach (byte[] stored in trained.OfType<byte[]>())
            {
                using LoadedModel model = LoadedModel.FromBytes(stored);
                findings.AddModel(model);
            }
        }

        return [];
    }
}
