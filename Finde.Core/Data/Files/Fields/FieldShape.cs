namespace Finde.Core.Data.Files.Fields;

/// <summary>How a file's arrays or its columns' names lay the state out on a grid.</summary>
/// <param name="Points">Along each axis.</param>
/// <param name="Spacings">Along each axis. NaN where the coordinates are uneven, and null where there are none.</param>
internal sealed record FieldShape(string[] Components, int[] Points, double?[] Spacings)
{
    /// <summary>With fewer points, a third difference cannot show whether the ends meet.</summary>
    public const int MinPoints = 8;

    /// <summary>Fewer columns than this are often alike without being a field, so they need coordinates or a flag.</summary>
    public const int MinGuessedPoints = 16;

    /// <summary>The steps of even coordinates differ by this share at most, once they are rounded in a header.</summary>
    private const double MaxUnevenness = 0.05;

    public int Columns => Points.Aggregate(Components.Length, (product, points) => product * points);

    /// <summary>NaN if the coordinates are uneven.</summary>
    public static double SpacingOf(IReadOnlyList<double> coordinates)
    {
        double step = (coordinates[^1] - coordinates[0]) / (coordinates.Count - 1);
        bool isEven = coordinates
            .Index()
            .All(at => Math.Abs(at.Item - coordinates[0] - at.Index * step) < MaxUnevenness * Math.Abs(step));
        return isEven ? Math.Abs(step) : double.NaN;
    }

    /// <summary>A name that can stand in a density. A field that is called x, or nothing, is u.</summary>
    public static string ComponentName(string name) =>
        ColumnNames.Symbols([name])[0] switch
        {
            "x" => "u",
            "x_dot" or "dot" => "u_dot",
            var symbol => symbol,
        };
}
