using Finde.Tests.Support;

namespace Finde.Tests.Client;

[Trait("Needs", "Server")]
public class PredictTests
{
    private const string DrivenSpring = """
        state: [x, v]
        parameters: { k: [1, 2] }
        inputs: { F: 0.5*sin(k*t/3) }
        rates: { x: v, v: F - k*x }
        starts: { x: [-1, 1], v: [-1, 1] }
        dt: 0.1
        series: 10
        rows: 100
        """;

    [Fact]
    public async Task Predict_takes_parameter_values_and_a_file_of_inputs_and_warns_beyond_the_data()
    {
        using var folder = new TempFolder();
        folder.Write("spring.yaml", DrivenSpring);
        string sweep = folder.Write("sweep.yaml", "dataset: spring.yaml\nseeds: 1\niterations: 500\nwidth: 16");
        string timed = folder.Write("timed.csv", "t,F\n0,0.3\n0.5,0.3\n1,0.3\n1.5,0.3\n2,0.3\n");
        string untimed = folder.Write("untimed.csv", "F\n0\n0.4\n0.8\n");
        Child Finde(params string[] arguments) => Child.Finde([.. arguments, "--home", folder["home"]]);
        Child Predict(params string[] flags) => Finde(["predict", "last", "--from", "0.5,0", .. flags]);

        await Finde("run", sweep).Ends();
        (string output, string quiet) = await Predict("--parameters", "k=1.5", "--inputs", timed).Ends();
        (string constant, _) = await Predict("--parameters", "k=1.5", "--inputs", "F=0.3", "--steps", "20").Ends();
        (string beyond, string warnings) = await Predict("--parameters", "k=2.1", "--inputs", untimed).Ends();
        (_, string missing) = await Predict().Ends(2);
        (_, string tooLong) = await Predict("--parameters", "k=1.5", "--inputs", timed, "--steps", "5").Ends(2);

        double[] end = LastRow(output);
        Assert.StartsWith("series,t,x,v,k,F\n1,0,0.5,0,1.5,0.3\n1,0.5,", output);
        Assert.Equal((2, 1.5, 0.3), (end[1], end[4], end[5]));
        Assert.Equal(0.2 + 0.3 * Math.Cos(2 * Math.Sqrt(1.5)), end[2], 0.03);
        Numeric.AssertClose(end, LastRow(constant), 1e-9);
        Assert.DoesNotContain("Warning", quiet);
        Assert.Equal((0.2, 0.8), (LastRow(beyond)[1], LastRow(beyond)[5]));
        Assert.Contains("a parameter lies outside the data, where the model cannot be trusted: k is 2.1", warnings);
        Assert.Contains("an input lies outside the data, where the model cannot be trusted: F is 0.8", warnings);
        Assert.Contains("Or give x, v alone, with --parameters k=… and --inputs FILE.", missing);
        Assert.Contains("The inputs cover 4 steps, to t = 2, and 5 were asked for.", tooLong);
    }

    private static double[] LastRow(string csv) => [.. csv.TrimEnd().Split('\n')[^1].Split(',').Select(double.Parse)];
}
