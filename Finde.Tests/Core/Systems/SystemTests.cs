using System.Text.Json.Nodes;
using Finde.Core.Data;
using Finde.Core.Sources;
using Finde.Core.Systems;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core.Systems;

public class SystemTests
{
    public static TheoryData<string> Names => [.. DynamicalSystem.All.Select(system => system.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_generator_reaches_the_known_state(string name)
    {
        JsonNode golden = GoldenFiles.Read("systems.json")[name];
        double dt = (double)golden["dt"];
        int steps = (int)golden["steps"];
        double[] start = golden["start"].Flat();

        double[] states = name switch
        {
            "2body" => TwoBody.Simulate(start, dt, steps),
            "kdv" => Kdv.Simulate(golden["kappas"].Flat(), golden["centres"].Flat(), dt, steps),
            "fhn" => FitzHughNagumo.Simulate(
                (double)golden["v"],
                (double)golden["w"],
                (double)golden["current"],
                dt,
                steps
            ),
            _ => DoublePendulum.Simulate(
                (double)golden["lengths"][0],
                (double)golden["lengths"][1],
                [.. golden["angles"].Flat(), .. golden["angularVelocities"].Flat()],
                dt,
                steps
            ),
        };

        AssertClose(start, states[..start.Length], 1e-13);
        AssertClose(golden["end"].Flat(), states[^start.Length..], 1e-9);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Sampled_series_conserve_what_the_system_conserves(string name)
    {
        foreach (Series series in Settings(name).Generate().Train.Series)
        {
            AssertClose(Invariants(name, series[0].ToArray()), Invariants(name, series[series.Steps].ToArray()), 1e-7);
            Assert.NotEqual(series[0].ToArray(), series[series.Steps].ToArray());
        }
    }

    [Fact]
    public void Two_body_orbits_are_bound() =>
        Assert.All((Settings("2body") with { TrainSeries = 500, TrainSteps = 1 }).Generate().Train.Series, series =>
            Assert.True(Invariants("2body", series[0].ToArray())[0] < 0)
        );

    [Fact]
    public void The_seed_decides_the_data_and_test_series_are_not_training_series()
    {
        Dataset data = Settings("fhn").Generate();

        Assert.Equal(
            data.Train.Series[1].States,
            (Settings("fhn") with { TrainSeries = 2 }).Generate().Train.Series[1].States
        );
        Assert.NotEqual(
            data.Train.Series[1].States,
            (Settings("fhn") with { Seed = 1 }).Generate().Train.Series[1].States
        );
        Assert.NotEqual(data.Train.Series[0][0].ToArray(), data.Test.Series[0][0].ToArray());
    }

    [Fact]
    public void Trials_share_one_dataset_until_the_cache_is_full()
    {
        var cache = new DatasetCache(_ => [], budgetBytes: 100_000);
        Dataset[] shared = [.. Enumerable.Range(0, 4).AsParallel().Select(_ => cache.Get(Settings("fhn"), default))];
        Assert.Single(shared.Distinct());

        cache.Get(Settings("kdv"), default);
        Assert.NotSame(shared[0], cache.Get(Settings("fhn"), default));
    }

    private static DataSettings Settings(string name) =>
        new(
            name,
            DynamicalSystem.Named(name).PaperDt,
            Seed: 0,
            TrainSeries: 4,
            TrainSteps: 300,
            TestSeries: 1,
            TestSteps: 5
        );

    private static double[] Invariants(string name, double[] u) =>
        name switch
        {
            "2body" =>
            [
                u[4..].Sum(v => v * v) / 2 - 1 / double.Hypot(u[0] - u[2], u[1] - u[3]),
                u[4] + u[6],
                u[5] + u[7],
            ],
            "2pend" =>
            [
                u[4..].Sum(v => v * v) / 2 + 9.8 * (u[1] + u[3]),
                double.Hypot(u[0], u[1]),
                double.Hypot(u[2] - u[0], u[3] - u[1]),
                u[0] * u[4] + u[1] * u[5],
            ],
            "fhn" => [u[0] + u[2] * u[2] * u[2] / 3 - u[2] + u[1], u[2] - 0.8 * u[1] - u[3]],
            _ =>
            [
                u.Sum(),
                u.Select((value, i) => value * value * value - Math.Pow((u[(i + 1) % 50] - value) / 0.2, 2) / 2).Sum(),
            ],
        };
}
