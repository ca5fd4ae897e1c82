using System.CommandLine;
using Finde.Core.Data;
using Finde.Core.Sources;

namespace Finde.Client.Commands;

/// <summary>The files of a command that reads measurements, and the flags that say how.</summary>
internal sealed class DataFlags
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Delimited text, .xlsx, .npy or .npz; several files, or a folder. Or equations, in a .yaml.",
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
        Description = "Which axis of a NumPy array is time.",
    };

    public DataFlags(Command command)
    {
        command.Add(_files);
        Array.ForEach<Option>(
            [_time, _dt, _series, _state, _velocities, _decimal.AcceptOnlyFromAmong("point", "comma"), _timeAxis],
            command.Add
        );
    }

    /// <summary>Off the calling thread, so that Ctrl-C need not wait for a large file.</summary>
    public Task<Measurements> Read(ParseResult parsed, CancellationToken cancellation)
    {
        var options = new ReadOptions
        {
            Time = parsed.GetValue(_time),
            Dt = parsed.GetValue(_dt),
            Series = parsed.GetValue(_series),
            State = parsed.GetValue(_state),
            Velocities = parsed.GetValue(_velocities),
            DecimalComma = parsed.GetValue(_decimal)?.Equals("comma", StringComparison.Ordinal),
            TimeAxis = parsed.GetValue(_timeAxis),
        };
        return Task.Run(() => UserData.Load(parsed.GetRequiredValue(_files), options)).WaitAsync(cancellation);
    }
}
