using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data;

/// <summary>How some measurements were read, in one sentence, so that a misread is seen.</summary>
internal static class ReadingLine
{
    public static string Of(Measurements data)
    {
        string state = data.Grid is null ? data.StateColumns.Abbreviated(end: "") : data.Grid.Describe();
        string parameters = data.Parameters.Count > 0 ? $"; parameters {data.Parameters.Abbreviated(end: "")}" : "";
        string inputs = data.Inputs.Count > 0 ? $"; inputs {data.Inputs.Abbreviated(end: "")}" : "";
        int series = data.Whole.Series.Count;
        return Invariant(
            $"{data.Name}: {data.Trajectories.Rows} rows in {series} series, of {state}{parameters}{inputs}."
        );
    }
}
