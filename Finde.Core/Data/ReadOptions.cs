namespace Finde.Core.Data;

/// <summary>
/// Settles what a data file leaves open. A column is given by its name, or by its position counted from 1.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>The time column.</summary>
    public string? Time { get; init; }

    /// <summary>The time between rows, where no column gives it.</summary>
    public double? Dt { get; init; }

    /// <summary>The column that says which series a row belongs to.</summary>
    public string? Series { get; init; }

    /// <summary>The state's columns, separated by commas. By default, all the other columns of numbers.</summary>
    public string? State { get; init; }

    /// <summary>Whether to estimate each column's rate of change, and add those to the state.</summary>
    public bool Velocities { get; init; }

    /// <summary>Whether the decimal mark is a comma. By default the file's numbers decide.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>
    /// Which of a NumPy array's first two axes is time: 1 or 2. By default, the one along which the values change
    /// smoothly.
    /// </summary>
    public int? TimeAxis { get; init; }
}
