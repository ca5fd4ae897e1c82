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

    /// <summary>
    /// The columns that are parameters, separated by commas, or "none". By default, those that are constant in every
    /// series and differ between them.
    /// </summary>
    public string? Parameters { get; init; }

    /// <summary>The columns that act on the system and are not its state, separated by commas.</summary>
    public string? Inputs { get; init; }

    /// <summary>Whether to estimate each column's rate of change, and add those to the state.</summary>
    public bool Velocities { get; init; }

    /// <summary>Whether the decimal mark is a comma. By default the file's numbers decide.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>
    /// Which of an array's first two axes is time: 1 or 2. By default, the one along which the values change
    /// smoothly.
    /// </summary>
    public int? TimeAxis { get; init; }

    /// <summary>
    /// For a long table: the columns that name each row's body or variable, separated by commas. Rows of one time are
    /// one state.
    /// </summary>
    public string? By { get; init; }

    /// <summary>Whether the file has one variable to a row.</summary>
    public bool Transpose { get; init; }

    /// <summary>The rows in each run, where runs are stacked with nothing between them.</summary>
    public int? SeriesLength { get; init; }

    /// <summary>The columns in each run, where runs stand side by side.</summary>
    public int? SeriesWidth { get; init; }

    /// <summary>Whether the state is a field on a uniform grid. By default the file and the data decide.</summary>
    public GridKind? Grid { get; init; }

    /// <summary>The arrays or groups to read from a file that holds several, separated by commas.</summary>
    public string? Arrays { get; init; }

    /// <summary>The code page of text that is not Unicode, such as "windows-1251" or "shift_jis".</summary>
    public string? Encoding { get; init; }

    /// <summary>
    /// Whether a time such as 12:34 is minutes and seconds. By default its column's name decides, or else it is hours
    /// and minutes.
    /// </summary>
    public bool? MinutesAndSeconds { get; init; }
}
