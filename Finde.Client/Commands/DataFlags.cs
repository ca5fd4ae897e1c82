using System.CommandLine;
using Finde.Core.Data;
using Finde.Core.Data.Files;
using Finde.Core.Sources;

namespace Finde.Client.Commands;

/// <summary>The files of a command that reads measurements, and the flags that say how.</summary>
internal sealed class DataFlags
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description =
            $"Delimited text, {FileFormats.BinaryNames}; several files, or a folder. Or equations, in a .yaml.",
    };
    private readonly Option<string> _time = new("--time")
    {
        HelpName = "COLUMN",
        Description = "The time column: its name, or its position from 1.",
    };
    private readonly Option<double?> _dt = new("--dt")
    {
        HelpName = "STEP",
        Description = "The time between rows, where no column gives it.",
        CustomParser = Numbers.Option,
    };
    private readonly Option<string> _series = new("--series")
    {
        HelpName = "COLUMN",
        Description = "The column that says which series a row belongs to.",
    };
    private readonly Option<string> _state = new("--state")
    {
        HelpName = "A,B,C",
        Description = "The state's columns. Default: all other numbers.",
    };
    private readonly Option<string> _parameters = new("--parameters")
    {
        HelpName = "A,B",
        Description =
            "Columns that are fixed in each series, or 'none'. Default: those that differ only between series.",
    };
    private readonly Option<string> _inputs = new("--inputs")
    {
        HelpName = "F,G",
        Description = "Columns that act on the system, and are not its state.",
    };
    private readonly Option<bool> _velocities = new("--velocities")
    {
        Description = "Estimate each column's rate, and add it to the state.",
    };
    private readonly Option<string> _decimal = new("--decimal")
    {
        Description = "The decimal mark, where the numbers leave it open.",
    };
    private readonly Option<int?> _timeAxis = new("--time-axis")
    {
        HelpName = "1|2",
        Description = "Which axis of an array is time.",
    };

    private readonly Option<string> _by = new("--by")
    {
        HelpName = "COLUMN",
        Description = "For a long table: the column that names each row's body or variable.",
    };

    private readonly Option<bool> _transpose = new("--transpose") { Description = "Each row is one variable." };

    private readonly Option<int?> _seriesLength = new("--series-length")
    {
        HelpName = "N",
        Description = "Runs of N rows are stacked with nothing between them.",
    };

    private readonly Option<int?> _seriesWidth = new("--series-width")
    {
        HelpName = "N",
        Description = "Runs of N columns stand side by side.",
    };

    private readonly Option<string> _array = new("--array")
    {
        HelpName = "A,B",
        Description = "The arrays or groups to read, of a file that holds several.",
    };

    private readonly Option<string> _encoding = new("--encoding")
    {
        HelpName = "NAME",
        Description = "The code page of text that is not Unicode, such as windows-1251.",
    };

    private readonly Option<string> _grid = new("--grid")
    {
        Description = "Whether the state is a field on a uniform grid. Default: the data decides.",
    };

    private readonly Option<string> _clock = new("--clock") { Description = "What a time such as 12:34 is." };

    /// <param name="needsFile">False where another flag may carry the file's name.</param>
    public DataFlags(Command command, bool needsFile = true)
    {
        _files.Arity = needsFile ? ArgumentArity.OneOrMore : ArgumentArity.ZeroOrMore;
        command.Add(_files);
        Array.ForEach<Option>(
            [
                _time,
                _dt,
                _series,
                _state,
                _parameters,
                _inputs,
                _velocities,
                _decimal.AcceptOnlyFromAmong("point", "comma"),
                _timeAxis,
            ],
            command.Add
        );
        Array.ForEach<Option>(
            [
                _by,
                _transpose,
                _seriesLength,
                _seriesWidth,
                _array,
                _grid.AcceptOnlyFromAmong("periodic", "open", "none"),
                _encoding,
                _clock.AcceptOnlyFromAmong("hh:mm", "mm:ss"),
            ],
            command.Add
        );
    }

    /// <summary>Off the calling thread, so that Ctrl-C need not wait for a large file.</summary>
    public Task<Measurements> Read(ParseResult parsed, CancellationToken cancellation, string? firstFile = null)
    {
        string[] files = [.. firstFile is null ? [] : new[] { firstFile }, .. parsed.GetValue(_files) ?? []];
        var options = new ReadOptions
        {
            Time = parsed.GetValue(_time),
            Dt = parsed.GetValue(_dt),
            Series = parsed.GetValue(_series),
            State = parsed.GetValue(_state),
            Parameters = parsed.GetValue(_parameters),
            Inputs = parsed.GetValue(_inputs),
            Velocities = parsed.GetValue(_velocities),
            DecimalComma = parsed.GetValue(_decimal)?.Equals("comma", StringComparison.Ordinal),
            TimeAxis = parsed.GetValue(_timeAxis),
            By = parsed.GetValue(_by),
            Transpose = parsed.GetValue(_transpose),
            SeriesLength = parsed.GetValue(_seriesLength),
            SeriesWidth = parsed.GetValue(_seriesWidth),
            Arrays = parsed.GetValue(_array),
            Grid = parsed.GetValue(_grid) is { } grid ? Enum.Parse<GridKind>(grid, ignoreCase: true) : null,
            Encoding = parsed.GetValue(_encoding),
            MinutesAndSeconds = parsed.GetValue(_clock)?.Equals("mm:ss", StringComparison.Ordinal),
        };
        return Task.Run(() => UserData.Load(files, options)).WaitAsync(cancellation);
    }
}
