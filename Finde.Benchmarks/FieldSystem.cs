using Finde.Core.Data;
using Finde.Core.Discovery.Structures.Fields;
using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Benchmarks;

/// <summary>An equation on a ring, with spectral derivatives. Its starts are three long waves on a random level.</summary>
/// <param name="Rates">Of the components, from the components.</param>
/// <param name="Laws">The textbook densities.</param>
internal sealed record FieldSystem(
    string Name,
    string Components,
    Func<Wave[], Wave[]> Rates,
    double Length,
    double Dt,
    int Substeps,
    string[] Laws
)
{
    private const int Rows = 150;

    public double Size { get; init; } = 1;

    /// <summary>Added to the first component.</summary>
    public double Level { get; init; }

    public FieldGrid Grid => new(Components.Split(' '), [new(Wave.Points, Length / Wave.Points, IsPeriodic: true)]);

    public Wave[] Start(int seed)
    {
        var random = new SeededRandom(seed, SeededRandom.Purpose.TrainSeries);
        Wave One(int component)
        {
            double level = (component == 0 ? Level : 0) + Size * random.Uniform(-0.4, 0.4);
            (int Mode, double Height, double Phase)[] waves =
            [
                .. Enumerable
                    .Range(1, 3)
                    .Select(mode => (mode, Size * random.Uniform(0.2, 1) / mode, random.Uniform(0, Math.Tau))),
            ];
            double At(int point) =>
                level
                + waves.Sum(wave => wave.Height * Math.Cos(Math.Tau * wave.Mode * point / Wave.Points + wave.Phase));
            return new([.. Enumerable.Range(0, Wave.Points).Select(At)], Length);
        }

        return [.. Enumerable.Range(0, Grid.Components.Length).Select(One)];
    }

    public Series Simulate(int seed)
    {
        double h = Dt / Substeps;
        static Wave[] Moved(Wave[] u, double by, Wave[] rate) => [.. u.Zip(rate, (own, change) => own + by * change)];

        Wave[] u = Start(seed);
        List<double> states = [];
        for (int step = 0; step < Rows * Substeps; step++)
        {
            states.AddRange(step % Substeps == 0 ? u.SelectMany(component => component.Values) : []);
            Wave[] a = Rates(u);
            Wave[] b = Rates(Moved(u, h / 2, a));
            Wave[] c = Rates(Moved(u, h / 2, b));
            Wave[] d = Rates(Moved(u, h, c));
            u = [.. u.Select((own, i) => own + h / 6 * (a[i] + 2 * (b[i] + c[i]) + d[i]))];
        }

        return new([.. states], [.. Enumerable.Repeat(Dt, Rows - 1)]);
    }

    /// <summary>The mean of a density over one state.</summary>
    public double Mean(Expression density, double[] state)
    {
        FieldGrid grid = Grid;
        double[][] components = [.. state.Chunk(Wave.Points)];
        double[][] variables =
        [
            .. FieldVariable
                .All(grid)
                .Select(variable =>
                    variable.Order == 0
                        ? components[variable.Component]
                        : Scheme.Derivative(components[variable.Component], grid, 0, variable.Order, Stencil.Precise)
                ),
        ];
        return Enumerable
            .Range(0, Wave.Points)
            .Average(point => density.Value(Array.ConvertAll(variables, values => values[point])));
    }
}
