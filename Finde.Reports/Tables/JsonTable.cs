using System.Text.Json;
using System.Text.Json.Nodes;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;

namespace Finde.Reports.Tables;

/// <summary>Every cell and trial, in plain values.</summary>
internal static class JsonTable
{
    public static string Render(SweepTable table, TableOptions options)
    {
        JsonNode root = JsonSerializer.SerializeToNode(table, Json.Compact)!;
        if (options.CompareWithPaper)
        {
            foreach ((JsonNode? node, Cell cell) in root["cells"]!.AsArray().Zip(table.Cells))
            {
                node!["paper"] = JsonSerializer.SerializeToNode(PaperCell.For(cell), Json.Compact);
            }
        }

        return root.ToJsonString(Json.Indented) + "\n";
    }
}
