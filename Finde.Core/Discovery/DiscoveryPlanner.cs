using System.Text.Json;
using Finde.Core.Data;
using Finde.Core.Serialization;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core.Discovery;

/// <summary>
/// Plans the sweep of a discovery. It begins with no trials, and gains those that the search for formulas calls for.
/// </summary>
internal static class DiscoveryPlanner
{
    /// <summary>Part of a discovery's id, so that a stored verdict is reused only by the method that gave it.</summary>
    private const int MethodVersion = 3;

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

    /// <summary>Settings that the discovery decides, or that say how the data was read.</summary>
    private static readonly string[] Reserved =
    [
        "dataset",
        "k",
        "known",
        "from",
        "dt",
        .. Setting.Reading.Select(setting => setting.Name),
    ];

    /// <summary>
    /// The sweep to submit, and the data to upload with it. Mistaken settings are refused here, before any search.
    /// </summary>
    public static (SweepPlan Plan, DataCatalog Files) Begin(
        Measurements data,
        string[] functions,
        string[] overrides,
        string[] warnings,
        Func<string?>? noGpu
    )
    {
        if (Array.Find(overrides, item => Reserved.Contains(KeyOf(item))) is { } reserved)
        {
            throw new InputException(
                $"--set {reserved.Quoted()}: discover chooses k itself, and has flags for reading the data."
            );
        }

        var files = new DataCatalog(data);
        string content = files.Add(data);
        var request = new DiscoveryRequest(content, data.Name, data.Origin, functions, overrides, warnings);
        SweepFile file = Describe(request, [], learned: 1);
        if (InvariantDiscovery.Refusal(data) is null)
        {
            SweepPlanner.Plan(file, noGpu, files);
        }

        var identity = new
        {
            MethodVersion,
            TrialKey.NumericsVersion,
            request,
        };
        string id = SweepId.Of(file.Name, JsonSerializer.SerializeToUtf8Bytes(identity, Json.Compact));
        return (
            new SweepPlan(id, file.Name, TrialKey.NumericsVersion, [], IsDiscovery: true) { Discovery = request },
            files
        );
    }

    /// <summary>
    /// Base models, and models that hold the known formulas and learn up to so many quantities beside them.
    /// </summary>
    public static PlannedCell[] Cells(DiscoveryRequest request, Measurements data, string[] known, int learned) =>
        SweepPlanner.Plan(Describe(request, known, learned), files: new DataCatalog(data)).Cells;

    /// <summary>
    /// Models that look for no law, but may predict better: where the state is positions and velocities, a mechanical
    /// one that holds the known formulas, and a CHNN if some of those are constraints.
    /// </summary>
    public static PlannedCell[] Predictors(DiscoveryRequest request, Measurements data, string[] known)
    {
        bool isChosen = request.Overrides.Any(item => KeyOf(item) == Setting.Base.Name);
        var files = new DataCatalog(data);
        (DataSettings settings, _) = files.Read(DataCatalog.InMemory, "", new());
        if (
            isChosen
            || data.Columns.Count > MaxPredictorDimension
            || files.KinematicsOf(settings with { Seed = DataSeed(request) }) is null
        )
        {
            return [];
        }

        string[] grid =
        [
            $"- {{ base: mechanical, variant: {(known.Length == 0 ? "base" : "dfinde")}, seeds: 1 }}",
            known.Length == 0 ? "" : "- { base: chnn, seeds: 1 }",
        ];
        return
        [
            .. SweepPlanner
                .Plan(Describe(request, known, grid), files: files)
                .Cells.Where(cell => cell.NotApplicable is null),
        ];
    }

    /// <summary>Decides which series are held out, from the search as from the training.</summary>
    public static int DataSeed(DiscoveryRequest request)
    {
        GridBlock block = Describe(request, [], learned: 1).Blocks[0];
        return (int?)block.Values.FirstOrDefault(entry => entry.Key.Name == "data-seed").Value?[0].Value ?? 0;
    }

    private static string KeyOf(string item) => Setting.Normalize(item.Split('=')[0].Trim());

    /// <summary>Only the models that may add a law get a second chance.</summary>
    private static SweepFile Describe(DiscoveryRequest request, string[] known, int learned) =>
        Describe(
            request,
            known,
            [
                Invariant($"- {{ variant: [base, dfinde], k: {(known.Length == 0 ? 1 : 0)}, seeds: 1 }}"),
                learned == 0 ? "" : Invariant($"- {{ variant: dfinde, k: 1..{learned}, seeds: 2 }}"),
            ]
        );

    private static SweepFile Describe(DiscoveryRequest request, string[] known, string[] grid)
    {
        string name = Path.GetFileNameWithoutExtension(
            request.DataName[..Math.Min(request.DataName.Length, MaxNameLength)]
        );

        string[] lines =
        [
            $"dataset: {DataCatalog.InMemory}",
            Defaults,
            known.Length == 0 ? "" : $"known: {JsonSerializer.Serialize(known, Json.Compact)}",
            "grid:",
            .. grid,
        ];
        return SweepFile.Parse(string.Join('\n', lines), "discover", [$"name=discover {name}", .. request.Overrides]);
    }
}
