using Finde.Core.Discovery.Judging;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>The search for a network's totals and their selection, repeated once the solver's errors are known.</summary>
internal sealed class NetworkTotals
{
    /// <summary>A solver loses a little of each total in the few steps where the reactions are fastest.</summary>
    private const double MaxFaultyShare = 0.1;

    /// <summary>A step that changes a sum by this many times its rounding is such a step.</summary>
    private const double MinFault = 10;

    private readonly string[] _names;
    private readonly ParallelOptions _parallel;
    private Surprise _surprise = null!;
    private Relation[] _proposed = [];
    private readonly HashSet<int> _resting = [];

    /// <param name="symbols">Of the measurements' columns.</param>
    public NetworkTotals(Concentrations data, string[] symbols, ParallelOptions parallel)
    {
        (Data, _parallel) = (data, parallel);
        _names = [.. data.Species.Select(species => symbols[species.Column])];
        Selection = Search();
        if (!data.IsNoisy && Faults() is { Count: > 0 } faults)
        {
            Data = data.Discounting(faults);
            Selection = Search();
        }

        if (TotalPolicy.BeginsAtRest(Holding()))
        {
            _resting = [.. Holding().Where(sum => !TotalPolicy.IsExact(sum)).SelectMany(sum => sum.Members)];
            Selection = Select();
        }
    }

    public Concentrations Data { get; }

    public TotalSelection Selection { get; }

    public TotalCase CaseOf(Relation sum) => new(sum, _surprise, _names) { Resting = _resting };

    private IEnumerable<Relation> Holding() =>
        Selection.Totals.Concat(_proposed.Where(sum => TotalPolicy.Holds(CaseOf(sum))));

    private TotalSelection Search()
    {
        _surprise = new Surprise(Data);
        _proposed = new RelationSearch(Data, sum => TotalPolicy.Holds(CaseOf(sum)), _parallel).Run();
        return Select();
    }

    private TotalSelection Select() => new(Data, _proposed, CaseOf, _parallel.CancellationToken);

    /// <summary>The steps in which the constant sums change the most, each with that change in units of the rounding.</summary>
    private Dictionary<(int From, int To), double> Faults()
    {
        Relation[] loose = [.. Selection.Constant.Where(sum => !TotalPolicy.IsExact(sum))];
        (int From, int To)[] steps = [.. Data.Steps];

        double Fault((int From, int To) step) =>
            loose.Select(sum => Math.Abs(sum.Values[step.To] - sum.Values[step.From]) / sum.Rounding).Append(0).Max();

        return steps
            .Where(step => Fault(step) > MinFault)
            .OrderByDescending(Fault)
            .Take((int)(MaxFaultyShare * steps.Length))
            .ToDictionary(step => step, Fault);
    }
}
