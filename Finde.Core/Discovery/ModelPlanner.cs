using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using static System.FormattableString;

namespace Finde.Core.Discovery;

/// <summary>Plans the models of a discovery, which hold the formulas that it has found.</summary>
internal sealed class ModelPlanner(DiscoveryRequest request, Measurements data, Expression[] known)
{
    /// <summary>
    /// A mechanical model's work grows as the cube of the state. Beyond this, it would hold up the verdict for minutes.
    /// </summary>
    private const int MaxPredictorDimension = 12;

    /// <summary>The longest name that leaves room for "discover " in a sweep's.</summary>
    private const int MaxNameLength = 80;

    /// <summary>
    /// Linear invariants are among the formulas already. With more iterations, the answer would take over a minute.
    /// The rate of false laws was measured on the paper's loss.
    /// </summary>
    private const string Defaults = "iterations: 8000\nlinear-invariants: false\ndraft: false";

    private readonly DataCatalog _files = new(data) { FindFormulas = (_, _) => Pipeline.Print(known, data) };

    /// <summary>
    /// Models that look for no law, but may predict better: where the state is positions and velocities, a mechanical
    /// one that holds the known formulas, and a CHNN if some of those are constraints.
    /// </summary>
    public PlannedCell[] Predictors => field ??= HasKinematics() ? PlanPredictors() : [];

    /// <summary>One base model, so that data whose structure gave the laws can still be predicted.</summary>
    public PlannedCell[] Plain => Plan(["- { variant: base, seeds: 1 }"]);

    /// <summary>Whether <see cref="Plain"/> would mean something, and would not hold up the verdict for minutes.</summary>
    public static bool SuitsAPlainModel(Measurements data)
    {
        const int MinSeries = 3;
        const int MaxDimension = 128;
        return data.Whole is { Series.Count: >= MinSeries, Rows: >= DataChecks.MinRows, Dimension: <= MaxDimension };
    }

    /// <summary>The sweep of the first round, which has the user's settings in it.</summary>
    public static SweepFile FirstRound(DiscoveryRequest request) =>
        Describe(request, holdsKnown: false, Grid(holdsKnown: false, learned: 1));

    /// <summary>Base models, and models that hold the known formulas and learn up to so many quantities beside them.</summary>
    public PlannedCell[] Cells(int learned) => Plan(Grid(known.Length > 0, learned));

    /// <summary>Only the models that may add a law get a second chance.</summary>
    private static string[] Grid(bool holdsKnown, int learned) =>
        [
            Invariant($"- {{ variant: [base, dfinde], k: {(holdsKnown ? 0 : 1)}, seeds: 1 }}"),
            learned == 0 ? "" : Invariant($"- {{ variant: dfinde, k: 1..{learned}, seeds: 2 }}"),
        ];

    private static SweepFile Describe(DiscoveryRequest request, bool holdsKnown, string[] grid)
    {
        string name = Path.GetFileNameWithoutExtension(
            request.DataName[..Math.Min(request.DataName.Length, MaxNameLength)]
        );
        string[] lines =
        [
            $"dataset: {DataCatalog.InMemory}",
            Defaults,
            holdsKnown ? $"known: {KnownInvariants.Found}" : "",
            "grid:",
            .. grid,
        ];
        return SweepFile.Parse(string.Join('\n', lines), "discover", [$"name=discover {name}", .. request.Overrides]);
    }

    private PlannedCell[] Plan(string[] grid) =>
        SweepPlanner.Plan(Describe(request, known.Length > 0, grid), files: _files).Cells;

    private bool HasKinematics()
    {
        bool isBaseChosen = request.Overrides.Any(item => DiscoveryPlanner.KeyOf(item) == Setting.Base.Name);
        if (isBaseChosen || data.Columns.Count > MaxPredictorDimension)
        {
            return false;
        }

        (DataSettings settings, _) = _files.Read(DataCatalog.InMemory, "", new());
        return _files.KinematicsOf(settings with { Seed = DiscoveryPlanner.DataSeed(request) }) is not null;
    }

    private PlannedCell[] PlanPredictors()
    {
        string[] grid =
        [
            $"- {{ base: mechanical, variant: {(known.Length == 0 ? "base" : "dfinde")}, seeds: 1 }}",
            known.Length == 0 ? "" : "- { base: chnn, seeds: 1 }",
        ];
        return [.. Plan(grid).Where(cell => cell.NotApplicable is null)];
    }
}
