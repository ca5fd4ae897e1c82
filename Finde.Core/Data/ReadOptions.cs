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

    /// <summary>
    /// Whether the reading only tries some advice. It then takes the top of a text, and needs no time.
    /// </summary>
    internal bool IsTrial { get; init; }

    /// <summary>The same options and one more, as it is typed: "--by ball". Null if that is no whole flag.</summary>
    internal ReadOptions? With(string typed) =>
        typed.Split(' ', 2) switch
        {
            ["--transpose"] => this with { Transpose = true },
            [_, "COLUMN"] => null,
            ["--time", var column] => this with { Time = column },
            ["--series", var column] => this with { Series = column },
            ["--by", var columns] => this with { By = columns },
            ["--state", var columns] => this with { State = columns },
            ["--parameters", var columns] => this with { Parameters = columns },
            ["--inputs", var columns] => this with { Inputs = columns },
            ["--array", var arrays] => this with { Arrays = arrays },
            ["--encoding", var name] => this with { Encoding = name },
            ["--decimal", var mark] => this with { DecimalComma = mark == "comma" },
            ["--clock", var form] => this with { MinutesAndSeconds = form == "mm:ss" },
            ["--grid", var word] when Enum.TryParse(word, true, out GridKind grid) => this with { Grid = grid },
            ["--time-axis", var number] when int.TryParse(number, out int axis) => this with { TimeAxis = axis },
            ["--series-length", var number] when int.TryParse(number, out int n) => this with { SeriesLength = n },
            ["--series-width", var number] when int.TryParse(number, out int n) => this with { SeriesWidth = n },
            _ => null,
        };

    internal void Validate()
    {
        string? fault = this switch
        {
            { SeriesLength: < 2 } => "--series-length must be 2 or more.",
            { SeriesWidth: < 1 } => "--series-width must be 1 or more.",
            { TimeAxis: < 1 or > 2 } => "--time-axis must be 1 or 2.",
            { Dt: <= 0 or double.NaN or double.PositiveInfinity } => "--dt must be a number above zero.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }
}
