using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Scheduling;
using Finde.Grains.Trials;
using Microsoft.Extensions.Time.Testing;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Grains;

public class ScheduleTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly Schedule _schedule;
    private long _version;

    public ScheduleTests() => _schedule = new Schedule(_clock);

    [Fact]
    public void The_longest_trials_go_first_and_only_to_free_slots()
    {
        Open(TinyPlan("iterations=10,30,20"));
        Assert.Empty(_schedule.Place());

        Report("a", "cpu,cpu");

        Assert.Equal([(30, 0), (20, 1)], _schedule.Place().Select(job => (job.Settings.Iterations, job.Slot)));
        Assert.Empty(_schedule.Place());
    }

    [Fact]
    public void A_trial_whose_twin_is_drafting_goes_after_shorter_ones_but_leaves_no_slot_idle()
    {
        Open(TinyPlan("recipe=fast", "variant=cfinde,dfinde", "k=2", "iterations=3000,20000"));
        Report("a", "cpu");
        Report("b", "cpu,cpu");

        List<Assignment> jobs = _schedule.Place();

        Assert.Equal(
            [(Variant.CFinde, 20000), (Variant.CFinde, 3000), (Variant.DFinde, 20000)],
            jobs.Select(job => (job.Settings.Variant, job.Settings.Iterations))
        );
        Assert.Equal((jobs[2].Trial, null), (jobs[0].Twin, jobs[2].Twin));
    }

    [Fact]
    public void Sweeps_share_the_slots_whatever_their_size()
    {
        Open(TinyPlan("name=big", "seeds=50", "iterations=1000"));
        Open(TinyPlan("name=small", "seeds=5"));
        Report("a", "cpu,cpu,cpu,cpu");

        Assert.Equal([2, 2], _schedule.Place().CountBy(job => job.Sweep).Select(share => share.Value));
    }

    [Fact]
    public void A_GPU_takes_the_heaviest_trial_that_can_use_it()
    {
        Open(
            Parse(
                Tiny
                    + "grid:\n- { iterations: 99, engine: simd }\n- { iterations: 98, device: "
                    + "cpu }\n- { iterations: [50, 40] }"
            )
        );
        Report("cores", "cpu,cpu,cpu");
        Report("gpu", "cuda:0");

        Assert.Equal(
            [("gpu", 50), ("cores", 99), ("cores", 98), ("cores", 40)],
            _schedule.Place().Select(job => (job.Silo, job.Settings.Iterations))
        );
    }

    [Fact]
    public void Trials_spread_over_the_GPUs_before_they_share_one()
    {
        Open(TinyPlan("seeds=2"));
        Report("a", "cuda:0,cuda:0,cuda:1,cuda:1");

        Assert.Equal([0, 2], _schedule.Place().Select(job => job.Slot));
    }

    [Fact]
    public void A_trial_that_ran_out_of_memory_waits_for_a_whole_GPU_and_keeps_it()
    {
        SweepPlan plan = TinyPlan("iterations=30,20,10");
        string[] ids = [.. plan.TrialIds];
        Open(plan, Record(ids[0], TrialState.Queued, failures: 1) with { WholeDevice = true });

        Report("a", "cuda:0,cuda:0", (ids[1], true));
        Assert.Empty(_schedule.Place());

        Report("a", "cuda:0,cuda:0");
        Assert.Equal(ids[0], Assert.Single(_schedule.Place()).Trial);
    }

    [Fact]
    public void A_last_attempt_starts_only_beside_proven_trials_and_holds_others_back_until_it_is_proven()
    {
        SweepPlan plan = TinyPlan("iterations=30,20,10");
        string[] ids = [.. plan.TrialIds];
        Open(plan, Record(ids[0], TrialState.Queued, failures: 2));

        Report("a", "cpu,cpu,cpu", (ids[1], false));
        Assert.Empty(_schedule.Place());

        Report("a", "cpu,cpu,cpu", (ids[1], true));
        Assert.Equal(ids[0], Assert.Single(_schedule.Place()).Trial);

        Report("a", "cpu,cpu,cpu", (ids[1], true), (ids[0], true));
        Assert.Equal(ids[2], Assert.Single(_schedule.Place()).Trial);
    }

    [Fact]
    public void A_silo_that_fails_everything_takes_one_attempt_from_a_few_trials_and_then_backs_off()
    {
        Open(TinyPlan("seeds=20"));
        Report("healthy", "cpu");
        Report("healthy", "cpu", (_schedule.Place().Single().Trial, true));
        NodeReport idle = Report("unhealthy", "cpu");
        List<string> tried = [];

        while (_schedule.Place() is [var job])
        {
            tried.Add(job.Trial);
            _schedule.Answered(job, new StartReply(idle));
            _schedule.Resolve(
                job.Trial,
                Record(job.Trial, TrialState.Queued, failures: 1) with
                {
                    Token = new FencingToken("unhealthy", tried.Count),
                },
                _ => false
            );
        }

        Assert.Equal(3, tried.Distinct().Count());
        Assert.Equal(3, tried.Count);
        _schedule.RemoveNode("healthy");
        Assert.Equal(tried[0], Assert.Single(_schedule.Place()).Trial);
    }

    [Fact]
    public void A_silent_silo_gets_nothing()
    {
        Report("a", "cpu");
        _clock.Advance(TimeSpan.FromSeconds(6));
        Open(TinyPlan());

        Assert.Empty(_schedule.Place());
    }

    [Fact]
    public void A_silo_gets_only_the_trials_that_its_engines_can_train_and_the_others_say_why_they_wait()
    {
        SweepPlan plan = TinyPlan("variant=dfinde,npm", "k=1");
        var simdOnly = new NodeInfo("small", ["cpu", "cpu"]) { Engines = [EngineChoice.Simd] };
        Open(plan);
        _schedule.Observe(new NodeReport("small", simdOnly, ++_version, Draining: false, []));

        Assert.Equal(Variant.DFinde, Assert.Single(_schedule.Place()).Settings.Variant);
        Assert.StartsWith("1 trial waits for a silo with the torch engine.", _schedule.Activity(plan.Id, null).Waiting);

        Report("full", "cpu");
        Assert.Null(_schedule.Activity(plan.Id, null).Waiting);
        Assert.Equal("full", Assert.Single(_schedule.Place()).Silo);
    }

    [Fact]
    public void A_report_that_arrives_late_frees_no_slot()
    {
        Open(TinyPlan("seeds=2"));
        NodeReport early = Report("a", "cpu");
        Report("a", "cpu", (_schedule.Place().Single().Trial, false));

        _schedule.Observe(early);

        Assert.Empty(_schedule.Place());
        Assert.Empty(_schedule.InDoubt);
    }

    [Fact]
    public void An_attempt_is_lost_only_once_its_silo_is_dead_or_has_reported_without_it()
    {
        SweepPlan plan = TinyPlan();
        TrialRecord running = Record(plan.TrialIds.Single(), TrialState.Running) with
        {
            Token = new FencingToken("a", Sequence: 2),
        };
        Open(plan, running);

        Assert.False(_schedule.Resolve(running.Id, running, _ => false));
        Assert.True(_schedule.Resolve(running.Id, running, _ => true));
        Report("a", "cpu");
        Assert.False(_schedule.Resolve(running.Id, running, _ => false));
        Assert.Empty(_schedule.Place());
        Report("a", "cpu");
        Assert.True(_schedule.Resolve(running.Id, running, _ => false));
    }

    [Fact]
    public void A_trial_in_two_sweeps_runs_once_and_until_neither_wants_it()
    {
        SweepPlan first = TinyPlan("name=first");
        SweepPlan second = TinyPlan("name=second");
        Open(first);
        Open(second);
        Report("a", "cpu,cpu");
        string id = Assert.Single(_schedule.Place()).Trial;
        NodeReport report = Report("a", "cpu,cpu", (id, false));

        _schedule.Close(first.Id);
        Assert.Empty(_schedule.Observe(report));
        _schedule.Close(second.Id);
        Assert.Equal([id], _schedule.Observe(report));
    }

    [Fact]
    public void An_assignment_that_was_refused_is_queued_again()
    {
        Open(TinyPlan());
        NodeReport idle = Report("a", "cpu");
        Assignment job = _schedule.Place().Single();

        _schedule.Answered(job, new StartReply(idle));
        _schedule.Resolve(Assert.Single(_schedule.InDoubt), null, _ => false);

        Assert.Equal(job, _schedule.Place().Single());
    }

    [Fact]
    public void A_silo_that_reports_and_does_not_answer_is_named_and_its_trial_goes_elsewhere()
    {
        SweepPlan plan = TinyPlan();
        Open(plan);
        for (int call = 0; call < 3; call++)
        {
            _clock.Advance(TimeSpan.FromSeconds(2));
            Report("deaf", "cuda:0");
            Assignment job = _schedule.Place().Single();
            _schedule.Answered(job, new StartReply(Report: null));
            _schedule.Resolve(job.Trial, null, _ => false);
        }

        Assert.StartsWith("deaf does not answer", _schedule.Activity(plan.Id, null).Waiting);
        Report("sound", "cpu");
        Assert.Equal("sound", _schedule.Place().Single().Silo);
    }

    [Fact]
    public void A_trial_that_stays_queued_beside_a_free_slot_is_noticed()
    {
        SweepPlan plan = TinyPlan();
        Open(plan);

        Assert.Contains($"sweep {plan.Id} has queued trials", StallAfterWaiting("cpu"));
    }

    [Fact]
    public void A_trial_that_stays_in_doubt_is_noticed_while_others_run()
    {
        SweepPlan plan = TinyPlan("seeds=2");
        string[] ids = [.. plan.TrialIds];
        Open(plan, Record(ids[0], TrialState.Running));

        Assert.Null(StallAfterWaiting("cpu", (ids[1], true)));
        Assert.Contains($"trial {ids[0]} is on no silo", StallAfterWaiting("cpu,cpu", (ids[1], true)));
    }

    [Fact]
    public void After_an_attempt_is_lost_the_seeds_of_its_cell_are_suspect_and_other_cells_are_not()
    {
        SweepPlan plan = TinyPlan("seeds=2", "width=4,8");
        string lost = plan.Trials.First(trial => trial.Settings.Width == 4).Id;
        Open(plan, Record(lost, TrialState.Queued, failures: 1) with { Error = "its silo stopped." });
        Report("a", "cpu,cpu,cpu,cpu");

        Assert.Equal(
            [(8, false), (8, false), (4, true), (4, true)],
            _schedule.Place().Select(job => (job.Settings.Width, job.IsSuspect))
        );
    }

    [Fact]
    public void A_trial_that_no_silo_can_run_is_no_stall()
    {
        Open(TinyPlan("device=cuda"));

        Assert.Null(StallAfterWaiting("cpu"));
    }

    /// <summary>Nothing is placed meanwhile, as if the scheduler had lost its way.</summary>
    private string StallAfterWaiting(string slots, params (string Id, bool Proven)[] running)
    {
        Report("a", slots, running);
        _schedule.FindStall();
        _clock.Advance(StallWatch.Limit + NodeReporter.Interval);
        Report("a", slots, running);
        return _schedule.FindStall();
    }

    private static TrialRecord Record(string id, TrialState state, int failures = 0) =>
        new(id, state, 1, failures, false, "a", null, null, null);

    private void Open(SweepPlan plan, params TrialRecord[] records) =>
        _schedule.Open(plan, records.ToDictionary(record => record.Id));

    private NodeReport Report(string silo, string slots, params (string Id, bool Proven)[] running)
    {
        var report = new NodeReport(
            silo,
            new NodeInfo(silo, slots.Split(',')),
            ++_version,
            Draining: false,
            [
                .. running.Select(
                    (trial, slot) =>
                        new RunningTrial(trial.Id, "", "", silo, slot, Training.Cpu, HasCheckpointed: trial.Proven)
                ),
            ]
        );
        _schedule.Observe(report);
        return report;
    }
}
