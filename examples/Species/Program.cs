// Finde as a library. This simulates three species that prey on one another in a cycle, writes them to a file, and
// trains a model on that file. It made examples/species.csv.
//
//   dotnet run --project examples/Species -c Release -- [FOLDER]
using System.Globalization;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
string folder = args.Length > 0 ? args[0] : Directory.CreateTempSubdirectory("finde-species-").FullName;
string file = Path.Join(folder, "species.csv");
File.WriteAllLines(file, Simulate().Prepend("series,t,rock,paper,scissors"));

Measurements data = Measurements.Load([file]);
using (TrainedModel trained = TrainedModel.Train(data, ["variant=dfinde", "k=2", "iterations=3000"]))
{
    trained.Export(Path.Join(folder, "model"));
}

using TrainedModel model = TrainedModel.Load(Path.Join(folder, "model"));
foreach (Formula formula in model.Formulas(data))
{
    Console.WriteLine($"conserved: {formula.Expression}");
}

double[] start = [0.9, 0.6, 0.5],
    end = model.Predict(start, steps: 200).Last();
Console.WriteLine($"after 200 steps: {string.Join(", ", end.Select(value => $"{value:0.000}"))}");
Console.WriteLine(
    $"the invariants moved by {model.Invariants(start).Zip(model.Invariants(end), (before, after) => Math.Abs(after - before)).Max():0.0e0}"
);

// x′ = x(y − z) and its rotations, by the midpoint rule in small steps.
static IEnumerable<string> Simulate()
{
    static double[] Move(double[] from, double[] at, double h) =>
        [.. from.Select((value, i) => value + h * at[i] * (at[(i + 1) % 3] - at[(i + 2) % 3]))];

    var random = new Random(1);
    for (int series = 1; series <= 20; series++)
    {
        double[] u = [.. Enumerable.Range(0, 3).Select(_ => 0.3 + random.NextDouble())];
        for (int row = 0; row < 60; row++)
        {
            yield return $"{series},{row * 0.1:0.0},{u[0]:0.00000},{u[1]:0.00000},{u[2]:0.00000}";
            for (int step = 0; step < 200; step++)
            {
                u = Move(u, Move(u, u, 0.00025), 0.0005);
            }
        }
    }
}
