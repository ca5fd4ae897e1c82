using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Reports.Figures;
using Finde.Reports.Tables;
using static Finde.Tests.Support.Plans;
using static Finde.Tests.Support.Searcher;

namespace Finde.Tests.Core.Sweeps;

/// <summary>Searches that are given points to try first. The default width, 200, lies outside their space.</summary>
public class StartPointTests
{
    [Fact]
    public void Start_points_come_first_count_among_the_trials_and_take_what_they_leave_out_from_the_cell()
    {
        SweepPlan plan = TinySearch("start=[{ learning-rate: 0.01, width: 8 }, { width: 4 }, {}, { width: 200 }]");

        CandidateRow[] candidates = Run(plan, Train).Table.Cells[0].Search.Candidates;

        Assert.Equal(
            ["width 8, learning-rate 0.01", "width 4, learning-rate 0.001", "width 200, learning-rate 0.001"],
            candidates.TakeWhile(one => one.IsStart).Select(one => SearchResult.Describe(one.Settings))
        );
        Assert.Equal(18, candidates.Length);
    }

    [Theory]
    [InlineData("vpt", "true")]
    [InlineData("one-step", "true")]
    [InlineData("vpt", "false")]
    public void A_start_point_with_the_worst_early_scores_is_trained_in_full_and_wins(string metric, string prune)
    {
        static TrialResult LateBloomer(TrialSettings settings) =>
            settings.Width < 200 ? Train(settings)
            : settings.Pauses ? Scored(90, 0.01)
            : Scored(0.01, 0.99);

        SweepPlan plan = TinySearch("start=[{}]", "trials=30", $"metric={metric}", $"prune={prune}");

        SweepTable table = Run(plan, LateBloomer).Table;

        Assert.Equal(TinyPlan("width=200").TrialIds, table.Cells[0].Trials.Select(trial => trial.Id));
        Assert.Contains("It is a start point", TableFormat.Named("markdown").Render(table, new()));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(18)]
    public void A_poor_start_point_is_beaten_however_small_the_search(int trials)
    {
        SweepTable table = Run(TinySearch("start={ learning-rate: 1e-8 }", $"trials={trials}"), Train).Table;

        Assert.False(table.Cells[0].Search.BestRow.IsStart);
        Assert.Contains("and the start point's 0.0", TableFormat.Named("markdown").Render(table, new()));
    }

    [Fact]
    public void Start_points_take_no_room_from_the_drawn_candidates()
    {
        static int Promoted(SweepPlan plan) =>
            Run(plan, _ => Scored(1, 0.5))
                .Table.Cells[0]
                .Search.Candidates.Count(one => !one.IsStart && one.Rungs.Length > 1);

        Assert.Equal(6, Promoted(TinySearch("trials=21", "start=[{}, { width: 4 }, { width: 8 }]")));
    }

    [Fact]
    public void A_start_point_that_diverges_goes_no_further()
    {
        SearchResult search = Run(TinySearch("start={ learning-rate: 10 }"), Train).Table.Cells[0].Search;

        Assert.Equal((CandidateState.Diverged, 1), (search.Candidates[0].State, search.Candidates[0].Rungs.Length));
        Assert.NotNull(search.Best);
    }

    [Fact]
    public void The_outcome_does_not_depend_on_the_order_of_results_or_on_restarts()
    {
        SweepPlan plan = TinySearch("start=[{}, { width: 8 }]", "trials=40");

        IEnumerable<string> ends = Enumerable
            .Range(0, 4)
            .Select(order => Json.Write(Run(plan, Train, order, restarts: order == 3).Plan));

        Assert.Single(ends.Distinct());
    }

    [Fact]
    public void Whole_numbers_choices_and_flags_are_searched_and_started_from()
    {
        SweepPlan plan = TinySearch(
            "space={ substeps: 1..6, solver: [rk4, midpoint], standardize: [true, false] }",
            "start=[{ substeps: 3, solver: MIDPOINT, standardize: yes }, {}]",
            "trials=30"
        );

        CandidateRow[] candidates = Run(plan, Train).Table.Cells[0].Search.Candidates;

        Assert.Equal(
            ["standardize true, solver midpoint, substeps 3", "standardize false, solver dopri5, substeps 1"],
            candidates[..2].Select(one => SearchResult.Describe(one.Settings))
        );
        Assert.Equal(6 * 2 * 2 + 1, candidates.Length);
    }

    [Fact]
    public void The_architecture_is_searched_and_its_defaults_are_the_ordinary_trial()
    {
        SweepPlan plan = TinySearch(
            "space={ depth: 1..6, activation: [tanh, softplus, silu, sine] }",
            "start=[{}, { depth: 4, activation: sine }]",
            "trials=30"
        );

        Cell cell = Run(plan, _ => Scored(1, 0.5)).Table.Cells[0];

        Assert.Equal(
            ["depth 2, activation tanh", "depth 4, activation sine"],
            cell.Search.Candidates[..2].Select(one => SearchResult.Describe(one.Settings))
        );
        Assert.Equal(6 * 4, cell.Search.Trials);
        Assert.Equal(TinyPlan("width=200").TrialIds, cell.Trials.Select(trial => trial.Id));
    }

    [Fact]
    public void The_file_may_set_what_a_start_point_leaves_out_and_the_written_sweep_is_the_same()
    {
        const string Start = "start=[{ learning-rate: 0.01 }]";
        SweepPlan plan = Parse("width: 6\n" + Search, Start);

        Assert.Equal(["6", "0.01"], plan.Cells[0].Search.Candidates[0].Values);
        Assert.NotEqual(TinySearch(Start).Id, plan.Id);
        Assert.All([plan, TinySearch("start=[{}]")], one =>
            Assert.Equal(one.Id, Parse(SweepWriter.Write(Run(one, Train).Plan)).Id)
        );
    }

    [Fact]
    public void The_command_line_overrides_a_start_points_value_too() =>
        Assert.Equal(["0.001"], TinySearch("start={ width: 4 }", "width=5").Cells[0].Search.Candidates[0].Values);

    [Fact]
    public void The_figures_make_room_for_a_start_point_outside_the_space()
    {
        (SweepPlan plan, SweepTable table) = Run(TinySearch("start={ learning-rate: 1e-6 }"), Train);

        Chart[] panels = SearchFigures.Of(new SweepReport(plan, table, default, null)).Single().Figures[1].Panels;

        Assert.Equal(["4", "8", "12", "200"], panels[0].Categories);
        Assert.InRange(panels[1].XRange.Value.Low, 1e-7, 1e-6);
    }

    [Theory]
    [InlineData("defaults", "start takes a list of points")]
    [InlineData("[0.01]", "start takes a list of points")]
    [InlineData("[{ batch: 4 }]", "cannot set batch, which is not in the search's space")]
    [InlineData("[{ widht: 4 }]", "Did you mean 'width'")]
    [InlineData("[{ hidden: 4 }]", "Did you mean 'width'")]
    [InlineData("[{ width: [4, 8] }]", "width takes one value")]
    [InlineData("[{ width: 4.5 }]", "must be a whole number")]
    [InlineData("[{ width: 0 }]", "out of range")]
    [InlineData("[{ width: 1 }]", "need a width of at least 2")]
    [InlineData("[{}, {}, {}]", "Raise trials")]
    public void A_mistaken_start_is_refused_at_its_line(string start, string cause)
    {
        string yaml =
            $"dataset: fhn\nvariant: dfinde\nk: 2\nsearch:\n  trials: 2\n  space: {{ width: 4..9 }}\n  start: {start}";

        string message = Assert.Throws<InputException>(() => Parse(yaml)).Message;

        Assert.StartsWith("sweep.yaml, line 7: ", message);
        Assert.Contains(cause, message);
    }
}
