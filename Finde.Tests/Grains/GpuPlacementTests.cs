using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Scheduling;
using Finde.Grains.Trials;
using Microsoft.Extensions.Time.Testing;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Grains;

/// <summary>Whole sweeps on declared devices, in virtual time.</summary>
public class GpuPlacementTests
{
    private const string Gpu = "cuda:0";

    private static readonly DeviceSpeed Core = DeviceSpeed.Nominal;

    /// <summary>Dispatch costs any GPU's host far more than simd's calls do.</summary>
    private static readonly DeviceSpeed Fast = new(100 * Core.PerCall, Core.PerSingle / 60, Core.PerDouble / 30);

    private static readonly DeviceSpeed[] Slow =
    [
        new(100 * Core.PerCall, 3 * Core.PerSingle, 30 * Core.PerDouble),
        new(8 * Core.PerCall, 8 * Core.PerSingle, 8 * Core.PerDouble),
        new(1.5 * Core.PerCall, 1.5 * Core.PerSingle, 1.5 * Core.PerDouble),
    ];

    private static readonly string[] Sweeps =
    [
        "dataset: fhn\nseeds: 1",
        "dataset: fhn\nseeds: 3",
        "dataset: fhn\nvariant: [base, cfinde, dfinde]\nk: 1..3\nseeds: 3",
        "dataset: [fhn, 2body, 2pend, kdv]\nvariant: [base, cfinde, dfinde]\nk: 1..2\nseeds: 5",
        "recipe: paper\ndataset: [fhn, kdv]\nvariant: [base, dfinde]\nk: 2\nseeds: 2",
        "dataset: 2body\nwidth: [8, 64, 256]\niterations: [100, 10000]\nseeds: 3",
    ];

    public static TheoryData<int, bool> Machines =>
        new()
        {
            { 1, false },
            { 2, false },
            { 2, true },
            { 8, false },
            { 8, true },
            { 32, true },
        };

    [Theory]
    [MemberData(nameof(Machines))]
    public void A_slow_or_broken_GPU_never_makes_a_sweep_a_tenth_slower_than_the_cores_alone(int cores, bool isApart)
    {
        foreach (SweepPlan plan in Sweeps.Select(sweep => Parse(sweep)))
        {
            double alone = Run(plan, Nodes(cores, gpu: null, isApart)).Seconds;

            Assert.All(Slow, gpu => Assert.InRange(Run(plan, Nodes(cores, gpu, isApart)).Seconds, 0, 1.1 * alone));
            Assert.InRange(Run(plan, Nodes(cores, Fast, isApart)).Seconds, 0, 1.1 * alone);
            Assert.InRange(Run(plan, Nodes(cores, Fast, isApart), gpuBreaks: true).Seconds, 0, 1.1 * alone);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_fast_GPU_gets_the_papers_KdV_and_leaves_small_dense_models_to_the_cores(bool isApart)
    {
        SweepPlan plan = Parse(
            "seeds: 5\ngrid:\n- { dataset: kdv, recipe: paper }\n- { dataset: [fhn, 2body], recipe: fast }"
        );

        (double seconds, List<(string, string)> placed) = Run(plan, Nodes(4, Fast, isApart));

        Assert.Equal([("2body", "cpu"), ("fhn", "cpu"), ("kdv", Gpu)], placed.Distinct().Order());
        Assert.InRange(seconds, 0, Run(plan, Nodes(4, gpu: null, isApart)).Seconds / 5);
    }

    [Fact]
    public void A_slower_device_helps_while_there_is_more_work_than_the_faster_ones_can_do_meanwhile()
    {
        SweepPlan plan = Parse("dataset: fhn\nseeds: 40");

        double helped = Run(plan, Nodes(2, Slow[2], isApart: true)).Seconds;

        Assert.InRange(helped, 0, 0.8 * Run(plan, Nodes(2, gpu: null, isApart: true)).Seconds);
    }

    /// <param name="isApart">The GPU is in a machine of its own, and takes none of the cores.</param>
    private static NodeInfo[] Nodes(int cores, DeviceSpeed gpu, bool isApart)
    {
        string[] cpu = [.. Enumerable.Repeat(Training.Cpu, cores)];
        Dictionary<string, DeviceSpeed> speeds = new() { [Gpu] = gpu };
        return gpu is null ? [new("cores", cpu)]
            : isApart ? [new("cores", cpu), new("gpu", [Gpu]) { Speeds = speeds }]
            : [new("both", [Gpu, .. cpu]) { Speeds = speeds, MaxBusy = cores }];
    }

    /// <summary>
    /// Each trial takes up to a twentieth more or less than its estimate. A GPU that breaks does so at its first trial.
    /// </summary>
    private static (double Seconds, List<(string Dataset, string Device)> Placed) Run(
        SweepPlan plan,
        NodeInfo[] nodes,
        bool gpuBreaks = false
    )
    {
        var schedule = new Schedule(new FakeTimeProvider());
        List<(Assignment Job, string Device, double Start, double End)> running = [];
        List<(string, string)> placed = [];
        double now = 0;
        long version = 0;
        void Report()
        {
            foreach (NodeInfo node in nodes)
            {
                IEnumerable<RunningTrial> trials =
                    from run in running
                    where run.Job.Silo == node.Name
                    let done = (int)(1000 * (now - run.Start) / (run.End - run.Start))
                    select new RunningTrial(
                        run.Job.Trial,
                        plan.Id,
                        "",
                        node.Name,
                        run.Job.Slot,
                        run.Device,
                        Iteration: done,
                        Iterations: 1000
                    );
                schedule.Observe(new NodeReport(node.Name, node, ++version, Draining: false, [.. trials]));
            }
        }

        schedule.Open(plan, new Dictionary<string, TrialRecord>());
        Report();
        while (schedule.OpenSweeps.Length > 0)
        {
            foreach (Assignment job in schedule.Place())
            {
                NodeInfo node = nodes.Single(node => node.Name == job.Silo);
                string device = node.Slots[job.Slot];
                double luck = 0.95 + 0.1 * new Random(Convert.ToInt32(job.Trial[..7], 16)).NextDouble();
                double seconds = luck * node.SpeedOf(device).Seconds(TrialCost.Work(job.Settings));
                running.Add((job, device, now, now + (gpuBreaks && device == Gpu ? 0.1 : seconds)));
                placed.Add((job.Settings.Dataset, device));
            }

            Report();
            var next = running.MinBy(run => run.End);
            running.Remove(next);
            now = next.End;
            bool breaks = gpuBreaks && next.Device == Gpu;
            nodes = breaks ? [.. nodes.Select(node => node with { Faults = new() { [Gpu] = "broken" } })] : nodes;
            Report();
            TrialResult result = breaks ? null : new("none", 0, 0, 0, 0);
            TrialState state = breaks ? TrialState.Queued : TrialState.Finished;
            schedule.Resolve(
                next.Job.Trial,
                new TrialRecord(next.Job.Trial, state, 1, 0, false, null, null, result, null),
                _ => false
            );
        }

        return (now, placed);
    }
}
