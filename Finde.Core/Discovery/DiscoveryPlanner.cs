using System.Text.Json;
using Finde.Core.Data;
using Finde.Core.Serialization;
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
    private const int MethodVersion = 2;

    /// <summary>The longest name that leaves room for "discover " in a sweep's.</summary>
    private const int MaxNameLength = 80;

    /// <summary>
    /// Linear invariants are among the formulas already. With more iterations, the answer would take over a minute.
    /// </summary>
    private const string Defaults = "iterations: 8000\nlinear-invariants: false";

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
        if (
            Array.Find(overrides, item => Reserved.Contains(Setting.Normalize(item.Split('=')[0].Trim()))) is
            { } reserved
        )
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

    /// <summary>Decides which series are held out, from the search as from the training.</summary>
    public static int DataSeed(DiscoveryRequest request)
    {
        GridBlock block = Describe(request, [], learned: 1).Blocks[0];
        return (int?)block.Values.FirstOrDefault(entry => entry.Key.Name == "data-seed").Value?[0].Value ?? 0;
    }

    private static SweepFile Describe(DiscoveryRequest request, string[] known, int learned)
    {
        string name = Path.GetFileNameWithoutExtension(
            request.DataName[..Math.Min(request.DataName.Length, MaxNameLength)]
        );

        // Only the models that may add a law get a second chance.
        string[] lines =
        [
            $"dataset: {DataCatalog.InMemory}",
            Defaults,
            known.Length == 0 ? "" : $"known: {JsonSerializer.Serialize(known, Json.Compact)}",
            "grid:",
            Invariant($"- {{ variant: [base, dfinde], k: {(known.Length == 0 ? 1 : 0)}, seeds: 1 }}"),
            learned == 0 ? "" : Invariant($"- {{ variant: dfinde, k: 1..{learned}, seeds: 2 }}"),
        ];
        return SweepFile.Parse(string.Join('\n', lines), "discover", [$"name=discover {name}", .. request.Overrides]);
    }
}
