using System.Text.Json.Nodes;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Reports.Pages;
using Finde.Reports.Tables;
using static Finde.Tests.Support.Plans;
using static Finde.Tests.Support.Searcher;

namespace Finde.Tests.Core.Sweeps;

/// <summary>Searches whose candidates diverge, or learn little or nothing.</summary>
public class NoWinnerTests
{
    private static readonly TrialResult Useless = Scored(1e8, 0);

    [Theory]
    [InlineData(true, "All 18 candidates diverged. At learning-rate")]
    [InlineData(false, "better than a model that stands still. Try more iterations, or standardize: true.")]
    public void No_output_names_a_winner_and_each_says_what_to_try(bool diverges, string advice)
    {
        (SweepPlan plan, SweepTable table) = Run(TinySearch(), settings => diverges ? Diverged(settings) : Useless);

        string Render(string format) => TableFormat.Named(format).Render(table, new(Width: 1000));
        JsonObject search = JsonNode.Parse(Render("json"))["cells"][0]["search"].AsObject();
        string page = new ReportPage(new SweepReport(plan, table, default, null)).Render([]);

        Assert.False(plan.IsSearching);
        Assert.Empty(plan.Trials);
        Assert.Empty(table.BestTrials());
        Assert.All(["best", "bestCandidate"], field => Assert.True(search.ContainsKey(field) && search[field] is null));
        Assert.All([.. TableFormat.All.Select(format => Render(format.Name)), page], text =>
            Assert.Contains(advice, text)
        );
        Assert.Contains("width,learning-rate,no_winner\n", Render("csv"));
        Assert.DoesNotContain("id=\"winners\"", page);
    }

    [Theory]
    [InlineData("[1e-9, 1e-8]")]
    [InlineData("[1e-9, 10]")]
    public void Where_no_usual_rate_was_tried_that_is_the_advice(string rates)
    {
        SweepTable table = Run(TinySearch($"space={{ learning-rate: {rates} }}"), _ => Useless).Table;

        Assert.Contains("Try a learning-rate from 0.0001 to 0.05.", table.Cells[0].Search.NoWinner);
    }

    [Theory]
    [InlineData(50, 0, true)]
    [InlineData(101, 0.5, true)]
    [InlineData(100, 0.001, false)]
    [InlineData(99.9, 0.002, false)]
    public void Beating_the_naive_forecast_on_either_measure_is_enough_to_win(double error, double vpt, bool wins)
    {
        Cell cell = Run(TinySearch(), _ => Scored(error, vpt)).Table.Cells[0];

        Assert.Equal(
            (wins, wins, wins),
            (cell.Search.Best is not null, cell.Search.NoWinner is null, cell.Trials.Length > 0)
        );
    }

    [Theory]
    [InlineData(130, 105, true)]
    [InlineData(130, 129, false)]
    [InlineData(1e9, 1e8, false)]
    public void A_short_training_that_is_closing_in_on_the_naive_forecast_wins_with_a_warning(
        double early,
        double late,
        bool wins
    )
    {
        SweepTable table = Run(TinySearch(), settings => Scored(settings.Pauses ? early : late, 0)).Table;

        string remark = SearchRemark.Of(table.Cells[0].Search);

        Assert.Equal(wins, table.Cells[0].Search.Best is not null);
        Assert.Contains(wins ? "does not yet predict better than a naive forecast" : "no winner", remark);
    }

    [Fact]
    public void Candidates_that_learn_only_late_still_win()
    {
        Cell cell = Run(TinySearch("trials=4"), settings => settings.Pauses ? Useless : Train(settings)).Table.Cells[0];

        Assert.True(cell.Search.BestRow.HasLearned);
    }

    [Fact]
    public void When_the_leaders_lose_what_they_had_learned_one_that_was_left_behind_goes_on()
    {
        static TrialResult Treacherous(TrialSettings settings) =>
            settings.LearningRate > 3e-4 && !settings.Pauses ? Useless : Train(settings);

        SearchResult search = Run(TinySearch("trials=15"), Treacherous).Table.Cells[0].Search;

        Assert.InRange((double)search.Best["learning-rate"], 0, 3e-4);
    }

    [Fact]
    public void A_hopeless_search_trains_no_more_candidates_in_full_than_any_other()
    {
        SearchResult search = Run(TinySearch("trials=27"), _ => Useless).Table.Cells[0].Search;

        Assert.Equal(3, search.Candidates.Count(candidate => candidate.State == CandidateState.Finished));
    }

    [Fact]
    public void One_cell_without_a_winner_leaves_the_others_theirs()
    {
        SweepPlan plan = TinySearch("variant=base,dfinde", "k=1");

        SweepTable table = Run(plan, settings => settings.K == 1 ? Useless : Train(settings)).Table;

        Assert.Equal([true, false], table.Cells.Select(cell => cell.Vpt.Best));
        Assert.Equal(0, Assert.Single(table.BestTrials()).Cell.K);
    }

    [Fact]
    public void A_diverged_winner_that_an_earlier_release_stored_is_not_shown()
    {
        PlannedSearch ended = Run(TinySearch("trials=3"), Diverged).Plan.Cells[0].Search;
        PlannedSearch stored = ended with { Winner = 0, HasNoWinner = false };

        SearchResult result = SearchResult.Of(stored, (id, seed) =>
            new TrialRow(id, seed, TrialState.Diverged).With(Diverged(ended.Template))
        );

        Assert.Null(result.Best);
        Assert.StartsWith("All 3 candidates diverged.", result.NoWinner);
    }

    [Theory]
    [InlineData("fhn", 0)]
    [InlineData("2body", 4)]
    public void The_naive_forecast_stands_still_or_keeps_its_velocities(string dataset, int positions)
    {
        TrialSettings candidate = TinyTrial($"dataset={dataset}", "recipe=fast", "iterations=1000");
        Trajectories validation = candidate.Data.Generate().Validation;

        double Miss(Series series, int step, int i)
        {
            double moved = i < positions ? series.Intervals[step] * series[step][positions + i] : 0;
            return series[step][i] + moved - series[step + 1][i];
        }

        IEnumerable<double> squares =
            from series in validation.Series
            from step in Enumerable.Range(0, series.Steps)
            from i in Enumerable.Range(0, series.Dimension)
            select Math.Pow(Miss(series, step, i), 2);
        Scores naive = NaiveForecast.Score(NaiveForecast.For(candidate), new(DataSettings.NoContent), default);

        Assert.Equal(1, naive.OneStep.Value / squares.Average(), 1e-9);
        Assert.InRange(naive.Vpt.Value, 0.01, 0.9);
    }
}
