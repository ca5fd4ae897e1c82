using System.Text.Json.Nodes;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Reports.Tables;
using Finde.Tests.Support;

namespace Finde.Tests.Reports;

public class TableTests
{
    /// <summary>
    /// Base, K = 2 and K = 3, with three seeds each. The last has one result, one divergence and one seed to come.
    /// </summary>
    private static readonly SweepTable Small = Fill(
        Plans.TinyPlan("name=a_b%c&d<e>", "variant=base,dfinde", "k=2..3", "seeds=3"),
        (k, seed) =>
            (k, seed) switch
            {
                (3, 1) => (TrialState.Diverged, null, null),
                (3, 2) => (TrialState.Queued, null, null),
                (3, _) => (TrialState.Finished, 2e-3, 0.01),
                _ => (TrialState.Finished, (70 - 20 * k + 3 * seed * seed) * 1e-9, 0.2 + 0.1 * k + 0.03 * seed),
            }
    );

    private static readonly SweepTable Whole = Fill(SweepPlanner.Plan(SweepFile.Load("table3", [])), (k, seed) =>
        (TrialState.Finished, Math.Pow(10, k) * (1 + seed) * 1e-9, 0.1 * k)
    );

    [Fact]
    public void Text_marks_the_best_the_better_and_the_absent() =>
        Assert.Contains(
            """
                        FitzHugh-Nagumo + NODE
            Model    K  1-step          VPT
            ───────────────────────────────────────────
            base        73.00 ±5.10     0.230 ±0.024
            + dFINDE 2  33.00 ±5.10 *+  0.430 ±0.024 *+
            + dFINDE 3  2.0e6           0.010 †1 ?1
            """,
            Render("text", Small)
        );

    [Fact]
    public void Text_is_bold_and_underlined_only_when_styled()
    {
        Assert.Contains("\e[1m\e[4m0.430\e[0m", Render("text", Small, new(Styled: true)));
        Assert.DoesNotContain('\e', Render("text", Small));
    }

    [Theory]
    [InlineData(50, true)]
    [InlineData(80, true)]
    [InlineData(80, false)]
    [InlineData(200, false)]
    public void The_whole_of_Table_3_fits_the_terminal(int width, bool compare)
    {
        string text = Render("text", Whole, new(compare, width));

        Assert.All(text.Split('\n'), line => Assert.InRange(line.Length, 0, width));
        Assert.Equal(46, text.Split(" ±0.000").Length - 1 - (compare ? 1 : 0));
    }

    [Fact]
    public void Markdown_sets_the_published_figure_beside_each_of_ours()
    {
        string markdown = Render("markdown", Small, new(CompareWithPaper: true));

        Assert.Contains(
            "| + dFINDE | 2 | <ins>**33.00**</ins> ± 5.10 | 33.24 ± 3.40 | <ins>**0.430**</ins> ± 0.024 | 0.455 ± 0.032 |",
            markdown
        );
        Assert.Contains("| &gt;1e6 |", Render("markdown", Whole, new(CompareWithPaper: true)));
    }

    [Fact]
    public void Json_holds_plain_values_and_null_where_there_is_none()
    {
        JsonNode cells = JsonNode.Parse(Render("json", Small, new(CompareWithPaper: true)))["cells"];

        Assert.Equal(
            ("fhn", "node", "dfinde", 2),
            ((string)cells[1]["dataset"], (string)cells[1]["base"], (string)cells[1]["variant"], (int)cells[1]["k"])
        );
        Assert.Equal(33e-9, (double)cells[1]["oneStep"]["median"], 1e-20);
        Assert.Equal(33.24e-9, (double)cells[1]["paper"]["oneStep"]["median"]);
        Assert.Equal(0, (int)cells[0]["k"]);
        Assert.Equal("diverged", (string)cells[2]["trials"][1]["state"]);
        Assert.All(["id", "seed", "reused", "node", "engine", "attempts", "trainSeconds", "oneStep", "vpt"], field =>
            Assert.True(cells[2]["trials"][1].AsObject().ContainsKey(field), field)
        );
        Assert.Null(cells[2]["trials"][1]["vpt"]);
    }

    [Fact]
    public void A_further_axis_has_rows_of_its_own_and_its_own_base_to_beat()
    {
        SweepPlan plan = Plans.TinyPlan("variant=base,dfinde", "k=2", "width=8,16", "seeds=2");
        double Vpt(TrialSettings trial) =>
            (trial.Width, trial.K) switch
            {
                (8, 0) => 0.1,
                (8, _) => 0.2,
                (_, 0) => 0.5,
                _ => 0.3,
            };
        SweepTable table = Tables.Fill(plan, trial => (TrialState.Finished, 1e-9, Vpt(trial)));

        Assert.Equal(
            ["<ins>0.200</ins>", "**0.500**", "0.300"],
            Render("markdown", table).Split('\n')[3..6].Select(line => line.Split('|')[5].Split('±')[0].Trim())
        );
        string[] csv = Render("csv", table).Split('\n');
        Assert.StartsWith(
            "dataset,base,variant,k,width,one_step_median,one_step_std,vpt_median,vpt_std,seeds,finished,diverged,",
            csv[0]
        );
        Assert.Equal("fhn,node,base,0,8,1e-9,0,0.1,0,2,2,0,1e-9,1e-9,true,false,1e-9,0.1,0.1,false,false,0.1", csv[1]);
    }

    [SkippableFact]
    public async Task The_LaTeX_compiles_whatever_the_sweep_is_called()
    {
        string pdflatex = Tools.Require("LaTeX with booktabs", ["pdflatex"]);
        string latex = Render("latex", Small, new(CompareWithPaper: true));
        using var folder = new TempFolder();
        folder.Write(
            "t.tex",
            $"\\documentclass{{article}}\\usepackage{{booktabs}}\\begin{{document}}\n{latex}{Render("latex", Whole)}{Render("latex", Appendix(@"a_b%c&d #1 ~^{$\ θ é 実.csv"))}\\end{{document}}"
        );

        await new Child(pdflatex, ["-interaction=nonstopmode", "-halt-on-error", "t.tex"], folder: folder.Path).Ends();

        Assert.Contains(@"a\_b\%c\&d$<$e$>$", latex);
        Assert.Contains(@"\underline{\textbf{0.430}}", latex);
    }

    [Fact]
    public void Known_invariants_successful_seeds_and_models_that_cannot_apply_are_shown()
    {
        string text = Render("text", Appendix("2pend"), new(CompareWithPaper: true, Width: 200));

        Assert.Matches(@"\+ cFINDE known +1.00 ±0.00 \S* +0.710 ±0.040 .* 0.461 ±0.071 +2/2", text);
        Assert.Matches(@"\+ NPM +4 +1.00 +0.720 ±0.030 .* 1/2", text);
        Assert.Contains("Known in Double pendulum: rod-1; rod-2; rod-rate-1; rod-rate-2.", text);
        Assert.Contains("n/a in Two-body + CHNN: a CHNN needs known constraints", text);
    }

    [Fact]
    public void A_cell_is_compared_with_the_base_model_on_the_axes_that_they_share()
    {
        SweepTable table = Fill(
            Plans.TinyPlan("variant=base,cfinde", "k=1", "known=[[none], [current-law]]", "width=8,9", "seeds=2"),
            (k, _) => (TrialState.Finished, 1e-9, 0.1 + k * 0.1)
        );

        Assert.Equal(4, Render("markdown", table).Split('\n').Count(line => line.Contains("<ins>**0.200**</ins>")));
    }

    [Fact]
    public void A_grid_in_which_every_cell_diverges_has_no_best_cell_and_no_model_to_use()
    {
        SweepTable table = Fill(Plans.TinyPlan("variant=base,dfinde", "k=1,2"), (_, _) =>
            (TrialState.Diverged, null, null)
        );

        Assert.DoesNotContain(table.Cells, cell => cell.OneStep.Best || cell.Vpt.Best || cell.Vpt.BeatsBase);
        Assert.Empty(table.BestTrials());
        Assert.Null(table.BestPredictor());
    }

    [Fact]
    public void Each_candidate_of_each_cell_has_a_row_with_its_settings_rungs_and_fate()
    {
        SweepPlan plan = Plans.TinySearch("batch=8,16", "iterations=900", "start=[{ learning-rate: 1, width: 4 }]");
        SweepTable table = Searcher.Run(plan, Searcher.Train).Table;

        // As the client gets it from a silo.
        Records records = CandidateRecords.Of(Json.Read<SweepTable>(Json.Write(table)));
        string[] csv = records.ToCsv().TrimEnd().Split('\n');
        JsonArray rows = JsonNode.Parse(records.ToJson()).AsArray();

        Assert.Equal((1 + 2 * 18, 2 * 18), (csv.Length, rows.Count));
        Assert.StartsWith(
            "dataset,base,variant,k,batch,candidate,width,learning-rate,state,winner,learned,start,",
            csv[0]
        );
        Assert.Equal("fhn,node,base,0,8,1,4,1,diverged,false,,true,,100,,,,,nonfiniteloss,100,,,,,,,,", csv[1]);
        JsonNode winner = Assert.Single(rows.Take(18), row => (bool)row["winner"]);
        SearchResult search = table.Cells[0].Search;
        Assert.Equal(search.BestCandidate + 1, (int)winner["candidate"]);
        Assert.Equal(search.Best["learning-rate"], (double)winner["learning-rate"]);
        Assert.Equal(
            search.BestRow.Rungs.Select(rung => (rung.Iterations, rung.Validation.Vpt.Value)),
            Enumerable.Range(1, 3).Select(n => ((int)winner[$"rung{n}_iterations"], (double)winner[$"rung{n}_vpt"]))
        );
    }

    [Fact]
    public void A_setting_that_is_both_an_axis_and_searched_has_two_columns()
    {
        SweepPlan plan = Plans.Parse("width: [5, 6]\n" + Plans.Search, "start=[{}]", "trials=2");
        SweepTable table = Searcher.Run(plan, Searcher.Train).Table;

        Assert.Contains(",k,start_width,candidate,width,", CandidateRecords.Of(table).ToCsv());
        Assert.Contains(",k,start_width,one_step_median,", Render("csv", table));
    }

    private static SweepTable Appendix(string pendulum)
    {
        SweepTable table = Fill(
            Plans.Parse(
                "seeds: 2\ngrid:\n- { dataset: 2pend, variant: cfinde, known: constraints }\n- { dataset: "
                    + "2body, base: chnn }"
            ),
            (_, _) => (TrialState.Finished, 1e-9, 0.5)
        );
        SweepTable npm = Fill(Plans.Parse("{ dataset: 2pend, variant: npm, k: 4, seeds: 2 }"), (_, seed) =>
            seed == 0 ? (TrialState.Finished, 1e-9, 0.5) : (TrialState.Diverged, null, null)
        );
        return table with
        {
            Cells =
            [
                .. table
                    .Cells.Concat(npm.Cells)
                    .Select(cell => cell.Dataset == "2pend" ? cell with { Dataset = pendulum } : cell),
            ],
        };
    }

    private static string Render(string format, SweepTable table, TableOptions? options = null) =>
        TableFormat.Named(format).Render(table, options ?? new());

    private static SweepTable Fill(
        SweepPlan plan,
        Func<int, int, (TrialState State, double? OneStep, double? Vpt)> outcome
    ) => Tables.Fill(plan, trial => outcome(trial.K, trial.Seed));
}
