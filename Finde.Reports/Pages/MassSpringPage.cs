using Finde.Core.Demos;
using Finde.Core.Models;
using Finde.Reports.Figures;
using static System.FormattableString;

namespace Finde.Reports.Pages;

/// <summary>The mass-spring demonstration as a table and figures.</summary>
internal sealed class MassSpringPage(SpringRun[] runs)
{
    public const string Legend =
        "Energy drift: the largest error in the energy, which is 0.5. State error: the mean squared error at the end.";

    /// <summary>Two periods.</summary>
    private const int FirstSteps = 63;

    public static string[] Headings => ["Solver", "Method", "Energy drift", "State error"];

    public string Setting =>
        "A mass on a spring, with the true field and the true energy: "
        + Invariant($"{runs[0].Positions.Length - 1:N0} steps of {MassSpring.Dt}.");

    public IEnumerable<string[]> Rows => runs.Select(Row);

    public Figure[] Figures => [.. runs.GroupBy(run => run.Solver).Select(Draw)];

    private static IEnumerable<double> Times => Enumerable.Range(0, int.MaxValue).Select(step => step * MassSpring.Dt);

    public string Render() =>
        Page.Render(
            "mass-spring",
            $"""
            <h1>Mass on a spring</h1>
            <p>{Setting} Nothing is learned. cFINDE projects the field, so it keeps the integrator's error in the energy. dFINDE projects each step, and leaves only rounding.</p>
            {Page.Table(Headings, Rows)}
            <p class="note">{Legend}</p>
            {Figures.Select(Page.Show)}
            """
        );

    private static string Method(SpringRun run) => run.Variant == Variant.Base ? "plain" : Titles.Of(run.Variant);

    private static string[] Row(SpringRun run) =>
        [run.Solver, Method(run), Invariant($"{run.EnergyDrift:0.0e0}"), Invariant($"{run.StateErrors[^1]:0.0e0}")];

    private static Figure Draw(IGrouping<string, SpringRun> solver)
    {
        // cFINDE lies on top of the plain solver, and its dashes let that show.
        static Stroke StrokeOf(SpringRun run) => run.Variant == Variant.CFinde ? Stroke.Dashed : Stroke.Solid;

        Curve[] Curves(Func<SpringRun, IEnumerable<(double, double)>> points) =>
            [.. solver.Select(run => new Curve(Method(run), Palette.Of(run.Variant), [.. points(run)], StrokeOf(run)))];

        IEnumerable<double> firstTimes = Times.Take(Math.Min(FirstSteps + 1, solver.First().Positions.Length));
        var exact = new Curve(
            "exact",
            Palette.Black,
            [.. firstTimes.Select(time => (time, Math.Cos(time)))],
            Stroke.Dotted
        );
        Curve[] positions = Curves(run => firstTimes.Zip(run.Positions));
        Curve[] energies = Curves(run => firstTimes.Zip(run.EnergyErrors));
        Curve[] stateErrors = Curves(run => Downsampling.MaxPerBucket(Times, run.StateErrors));
        Curve[] energyErrors = Curves(run => Downsampling.MaxPerBucket(Times, [.. run.EnergyErrors.Select(Math.Abs)]));
        Chart[] panels =
        [
            new($"{solver.Key}: position", "time", "q", [.. positions, exact]),
            new($"{solver.Key}: energy", "time", "energy − 0.5", energies),
            new("Error in the state", "time", "mean squared error", stateErrors) { LogY = true },
            new("Error in the energy", "time", "|energy − 0.5|", energyErrors) { LogY = true },
        ];
        return new(
            $"mass-spring-{solver.Key}",
            $"With {solver.Key}: the first two periods above, and the whole run below.",
            panels
        );
    }
}
