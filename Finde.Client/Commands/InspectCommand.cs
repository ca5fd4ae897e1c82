using System.CommandLine;
using System.Text;
using System.Text.Json.Serialization;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Data;
using Finde.Core.Text;
using Finde.Reports.Figures;
using Finde.Reports.Pages;

namespace Finde.Client.Commands;

internal sealed class InspectCommand : FindeCommand
{
    private readonly DataFlags _data;

    private readonly Option<string> _plot = new("--plot")
    {
        Arity = ArgumentArity.ZeroOrOne,
        HelpName = "IMAGE",
        Description = "Draw what was read, in this .png, .svg or .html. Default: the data's name with -plot.svg.",
    };

    public InspectCommand()
        : base("inspect", "Show how files of measurements are read.", "inspect examples/species.csv --state rock,paper")
    {
        _data = new DataFlags(this, needsFile: false);
        Add(_plot);
    }

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        // In "--plot data.csv", the word after the flag is the data, which must never be written over.
        string? given = parsed.GetValue(_plot);
        string? image = Path.GetExtension(given)?.ToLowerInvariant() is ".png" or ".svg" or ".html" ? given : null;
        Measurements data = await _data.Read(parsed, cancellation, firstFile: image is null ? given : null);
        Print(parsed, Describe(data), Lines);
        if (parsed.GetResult(_plot) is { Implicit: false })
        {
            Plot(data, image ?? Path.GetFileNameWithoutExtension(data.Name).Slug("data") + "-plot.svg");
        }

        return ExitCode.Done;
    }

    private static void Plot(Measurements data, string path)
    {
        Figure figure = ReadingFigure.Draw(data);
        byte[] bytes = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".png" => Png.Of(figure),
            ".svg" => Encoding.UTF8.GetBytes(FigureRenderer.Svg(figure)),
            _ => Encoding.UTF8.GetBytes(Page.Render(data.Name, $"<h1>{data.Name}</h1>{Page.Show(figure)}")),
        };
        File.WriteAllBytes(path, bytes);
        ConsoleApp.WriteMessage($"Drawn in {path.Printable()}: {figure.Caption}");
    }

    private static Reading Describe(Measurements data)
    {
        Trajectories all = data.Trajectories;
        var checks = new DataChecks(data);
        (double[] mean, double[] deviation) = all.Moments();

        string Role(int column) =>
            data.Conditions?.Parameters.Contains(column) == true ? "parameter"
            : data.Conditions?.Inputs.Contains(column) == true ? "input"
            : ColumnSummary.OfState;

        ColumnSummary Summarize(string name, int i)
        {
            IEnumerable<double> values = all.Series.SelectMany(series => series.Column(i));
            return new(name, values.Min(), values.Max(), mean[i], deviation[i], checks.NoiseShares[i], Role(i));
        }

        TimeSteps step = TimeSteps.Of(all);
        string[] warnings = [.. data.Warnings, .. checks.Warnings()];
        ColumnSummary[] columns = [.. data.Columns.Select(Summarize)];
        return new(all.Series.Count, all.Rows, data.TimeColumn, data.StateColumns, step, warnings, data.Layout, columns)
        {
            Parameters = data.Parameters,
            Inputs = data.Inputs,
            Grid = data.Grid,
            Guesses = data.Guesses,
            Lengths = (all.Series.Min(series => series.Steps) + 1, all.Series.Max(series => series.Steps) + 1),
        };
    }

    private static IEnumerable<string> Lines(Reading reading)
    {
        static string Explained(Guess guess) =>
            $"The {guess.Subject}: {guess.Choice}, since {guess.Evidence}.".Printable();

        (int shortest, int longest) = reading.Lengths;
        string lengths = shortest == longest ? $" of {longest}" : $" of {shortest} to {longest}";
        return
        [
            $"Read as {reading.Layout}: {reading.Rows} rows in {reading.Series} "
                + $"series{(reading.Series == 1 ? "" : lengths)}.",
            $"Time: {reading.Time ?? "no column"}, in {reading.Step.Describe()}.",
            .. reading.Grid is { } grid ? Terminal.Wrap($"State: {grid.Describe()}.") : [],
            "",
            .. Columns.Align(
                Shown(reading).GroupBy(column => column.Role).OrderByDescending(role => role.Key).SelectMany(Rows)
            ),
            .. reading.Guesses.Count > 0 ? reading.Guesses.Select(Explained).SelectMany(Terminal.Wrap).Prepend("") : [],
            .. reading.Warnings.SelectMany(warning => Terminal.Wrap($"Warning: {warning}").Prepend("")),
        ];
    }

    /// <summary>The columns of one role, under its name. Only the state has noise.</summary>
    private static IEnumerable<string[]> Rows(IGrouping<string, ColumnSummary> role)
    {
        bool isState = role.Key == ColumnSummary.OfState;
        string[] Row(ColumnSummary column) =>
            [
                column.Name,
                $"{column.Min:g4}",
                $"{column.Max:g4}",
                $"{column.Std:g3}",
                isState ? Humanize.Percent(column.Noise) : "",
            ];

        string title = char.ToUpperInvariant(role.Key[0]) + role.Key[1..];
        IEnumerable<string[]> rows = role.Select(Row)
            .Prepend([title, "Least", "Greatest", "Deviation", isState ? "Noise" : ""]);
        return isState ? rows : rows.Prepend(["", "", "", "", ""]);
    }

    /// <summary>A field has a row for each component, and none for each point.</summary>
    private static IEnumerable<ColumnSummary> Shown(Reading reading)
    {
        static ColumnSummary Pooled(string name, ColumnSummary[] points)
        {
            double mean = points.Average(point => point.Mean);
            double deviation = Math.Sqrt(
                points.Average(point => point.Std * point.Std + Math.Pow(point.Mean - mean, 2))
            );
            double noise = points.Average(point => point.Noise * point.Std) / (deviation + double.Epsilon);
            return new(name, points.Min(point => point.Min), points.Max(point => point.Max), mean, deviation, noise);
        }

        return reading.Grid is { } grid
            ? grid.Components.Zip(reading.Columns.Chunk(grid.Points), Pooled)
            : reading.Columns;
    }

    /// <summary>The JSON that the command prints.</summary>
    private sealed record Reading(
        int Series,
        int Rows,
        string? Time,
        IReadOnlyList<string> State,
        TimeSteps Step,
        string[] Warnings,
        string Layout,
        ColumnSummary[] Columns
    )
    {
        public required IReadOnlyList<string> Parameters { get; init; }

        public required IReadOnlyList<string> Inputs { get; init; }

        public FieldGrid? Grid { get; init; }

        public required IReadOnlyList<Guess> Guesses { get; init; }

        [JsonIgnore]
        public (int Shortest, int Longest) Lengths { get; init; }
    }

    private sealed record ColumnSummary(
        string Name,
        double Min,
        double Max,
        double Mean,
        double Std,
        double Noise,
        string Role = ColumnSummary.OfState
    )
    {
        public const string OfState = "state";
    }
}
