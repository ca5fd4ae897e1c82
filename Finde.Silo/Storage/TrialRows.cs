using System.Data.Common;
using Finde.Core.Serialization;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;

namespace Finde.Silo.Storage;

/// <summary>
/// A row of <c>finde_trials</c>. Its <c>strikes</c> counts failures, and <c>ticket</c> is the fencing token's sequence
/// number.
/// </summary>
internal static class TrialRows
{
    public const string Columns =
        "id, state, attempts, strikes, whole_device, node, silo, ticket, result, error, training";

    public static TrialRecord Read(DbDataReader row)
    {
        string? Text(string column) => row[column] as string;
        int Number(string column) => row.GetInt32(row.GetOrdinal(column));
        return new(
            Text("id")!,
            Enum.Parse<TrialState>(Text("state")!, ignoreCase: true),
            Number("attempts"),
            Number("strikes"),
            Number("whole_device") != 0,
            Text("node"),
            new FencingToken(Text("silo")!, (long)row["ticket"]),
            Text("result") is { } result ? Json.Read<TrialResult>(result) : null,
            Text("error")
        )
        {
            TrainingKey = Text("training"),
        };
    }
}
