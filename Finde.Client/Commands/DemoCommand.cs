using System.CommandLine;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Demos;
using Finde.Core.Text;
using Finde.Reports.Pages;

namespace Finde.Client.Commands;

internal sealed class DemoCommand : FindeCommand
{
    private const string Only = "mass-spring";
    private const int MaxSteps = 1_000_000;

    private readonly Argument<string> _name = new("NAME")
    {
        Description = $"The demonstration: {Only}.",
        DefaultValueFactory = _ => Only,
    };
    private readonly Option<int> _steps = new("--steps")
    {
        HelpName = "N",
        Description = "How many steps to take.",
        DefaultValueFactory = _ => 100_000,
    };
    private readonly PageOutput _page;

    public DemoCommand()
        : base("demo", "Show dFINDE holding an energy to rounding.", $"demo {Only} --figures figures")
    {
        Add(_name);
        Add(_steps);
        _page = new PageOutput(this, Only);
    }

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetRequiredValue(_name) is var name && !name.Equals(Only, StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"unknown demonstration {name.Quoted()}. {Suggestion.For(name, [Only])}");
        }

        int steps = parsed.GetValue(_steps) is >= 1 and <= MaxSteps and var asked
            ? asked
            : throw new InputException($"--steps must be from 1 to {MaxSteps}.");
        string path = _page.PathOf(parsed, Only);
        SpringRun[] runs = await Task.Run(() => MassSpring.RunAll(steps, cancellation), cancellation);
        var page = new MassSpringPage(runs);
        string[] figures = _page.Write(parsed, path, page.Render(), page.Figures);
        var errors = runs.Select(run => new
        {
            run.Solver,
            run.Variant,
            run.EnergyDrift,
            stateError = run.StateErrors[^1],
        });
        var result = new
        {
            steps,
            dt = MassSpring.Dt,
            runs = errors,
            report = path,
            figures,
        };
        Print(parsed, result, _ => [.. Lines(page), "", $"Figures: {path}", .. figures]);
        return ExitCode.Done;
    }

    private static IEnumerable<string> Lines(MassSpringPage page)
    {
        IEnumerable<string> table = Columns.Align(page.Rows.Prepend(MassSpringPage.Headings));
        return [.. Terminal.Wrap(page.Setting), "", .. table, "", .. Terminal.Wrap(MassSpringPage.Legend)];
    }
}
