using Finde.Core.Data;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;
using static System.FormattableString;

namespace Finde.Benchmarks;

/// <summary>
/// A random signalling network. Each protein has a resting and an active form. The active form of an earlier protein
/// binds it and activates it, and it relaxes by itself. So each protein has one total, over its forms and complexes.
/// </summary>
internal sealed class MassActionNetwork
{
    private const int SpeciesPerProtein = 3;
    private const int Rows = 300;
    private const int StepsPerRow = 20;
    private const double Interval = 0.1;

    private readonly List<(int[] From, int[] To, double Rate)> _reactions = [];
    private readonly double[] _start;

    public MassActionNetwork(int species, int seed)
    {
        var random = new Random(seed);

        double Draw(double least, double most) => least * Math.Pow(most / least, random.NextDouble());

        _start = new double[species];
        Totals = [.. Enumerable.Range(0, species / SpeciesPerProtein).Select(_ => new double[species])];
        for (int protein = 0; protein < Totals.Length; protein++)
        {
            int resting = SpeciesPerProtein * protein;
            (int active, int complex) = (resting + 1, resting + 2);
            int[] enzyme = protein == 0 ? [] : [SpeciesPerProtein * random.Next((protein + 1) / 2) + 1];
            _reactions.Add(([resting, .. enzyme], [complex], Draw(0.5, 5)));
            _reactions.Add(([complex], [resting, .. enzyme], Draw(0.1, 2)));
            _reactions.Add(([complex], [active, .. enzyme], Draw(0.5, 5)));
            _reactions.Add(([active], [resting], Draw(0.05, 0.5)));
            (_start[resting], _start[active]) = (Draw(0.5, 3), Draw(0.05, 1));
            Totals[protein].AsSpan(resting, SpeciesPerProtein).Fill(1);
            Array.ForEach(enzyme, form => Totals[form / SpeciesPerProtein][complex] = 1);
        }
    }

    /// <summary>[total][species].</summary>
    public double[][] Totals { get; }

    /// <summary>One run, rounded to so many significant digits.</summary>
    public Measurements Run(int digits)
    {
        Vector<double> start = Vector<double>.Build.Dense(_start);
        Vector<double>[] steps = RungeKutta.FourthOrder(start, 0, Rows * Interval, Rows * StepsPerRow + 1, Rates);
        double[][] rows =
        [
            .. steps
                .Where((_, step) => step % StepsPerRow == 0)
                .Select(state => state.Select(value => Rounding.ToDigits(value, digits)).ToArray()),
        ];
        return Measurements.From([.. _start.Select((_, i) => Invariant($"s{i + 1}"))], [rows], Interval);
    }

    private Vector<double> Rates(double time, Vector<double> state)
    {
        var rates = new double[state.Count];
        foreach ((int[] from, int[] to, double rate) in _reactions)
        {
            double flux = from.Aggregate(rate, (product, species) => product * state[species]);
            Array.ForEach(from, species => rates[species] -= flux);
            Array.ForEach(to, species => rates[species] += flux);
        }

        return Vector<double>.Build.Dense(rates);
    }
}
