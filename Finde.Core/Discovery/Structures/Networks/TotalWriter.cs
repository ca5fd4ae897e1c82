using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using Finde.Core.Text;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>Writes a network's totals as a chemist would.</summary>
/// <param name="symbols">Of the measurements' columns.</param>
internal sealed class TotalWriter(NetworkTotals network, string[] symbols)
{
    private const int MaxListed = 3;
    private const int MaxTraces = 12;

    private Concentrations Data => network.Data;

    private TotalSelection Selection => network.Selection;

    public StructureLaws Write()
    {
        Relation[] totals = Selection.Totals;
        (Relation Sum, string Rule, string Reason)[] unproven = [.. Selection.Unproven.Take(MaxListed)];
        IEnumerable<Relation> traced = totals.Concat(unproven.Select(miss => miss.Sum)).Take(MaxTraces);
        return new([.. totals.Select(ToFormula)], string.Join(' ', Sentences()))
        {
            Known = [.. totals.Select(ToExpression)],
            IsInconclusive = totals.Length == 0,
            Noise = Data.Species.Select(species => species.Noise / species.Motion).Where(double.IsFinite).Median(),
            Unproven = [.. unproven.Select(miss => new Rejection(Text(miss.Sum), miss.Rule, miss.Reason))],
            Rejected = [.. Selection.Doubtful.Take(MaxListed).Select(ToRejection)],
            Traces = [.. traced.Select(sum => Trace.Of(Text(sum), Data.Table, sum.Values))],
        };
    }

    private IEnumerable<string> Sentences()
    {
        int count = Selection.Totals.Length;
        yield return Invariant($"The columns were taken for the {symbols.Length} species of a reaction network.");
        yield return count switch
        {
            0 => "No sum of them with small whole weights is shown to be conserved.",
            1 => "It conserves one total.",
            _ => Invariant($"It conserves {count} independent totals."),
        };
        string[] idle = [.. symbols.Where((_, column) => Data.Species.All(species => species.Column != column))];
        if (count > 0 && idle.Length > 0)
        {
            yield return "Species that never change are left out, though they may belong to a total: "
                + idle.Abbreviated(end: ".");
        }

        if (!Selection.Totals.All(Selection.IsExact))
        {
            yield return "Trace species that have totals of their own are too small to show in the largest, and are left out of them.";
        }

        if (Selection.Unproven.Length > MaxListed)
        {
            yield return Invariant(
                $"{Selection.Unproven.Length} more sums are steady but unproven; the shortest are listed."
            );
        }

        yield return "This is a lower bound. More digits, or runs from other starts, may show more.";
    }

    private Rejection ToRejection(Relation sum)
    {
        (string rule, string reason) = TotalPolicy.Judge(network.CaseOf(sum))!.Value;
        return new(Text(sum), rule, reason);
    }

    private Formula ToFormula(Relation total)
    {
        Expression formula = ToExpression(total);
        return new Formula(formula.Print(symbols), total.Drift, Value(total))
        {
            Exact = Selection.IsExact(total),
        }.Typeset(formula, symbols);
    }

    /// <summary>To the digits that the data supports. Null if it differs between series.</summary>
    private double? Value(Relation total)
    {
        const double Deviations = 3;
        const int MaxDigits = 15;
        double mean = total.Values.Mean();
        double scatter = Math.Max(Data.Table.WithinSeries(total.Values), total.Rounding);
        if (total.Values.PopulationStandardDeviation() > Deviations * scatter)
        {
            return null;
        }

        double margin = Data.IsNoisy ? Deviations * scatter / Math.Sqrt(Data.Table.Rows) : total.Range + scatter;
        IEnumerable<double> roundings = Enumerable
            .Range(1, MaxDigits)
            .Select(digits => Rounding.ToDigits(mean, digits));
        return roundings.Prepend(0).FirstOrDefault(value => Math.Abs(value - mean) <= margin, mean);
    }

    private string Text(Relation sum) => ToExpression(sum).Print(symbols);

    private Expression ToExpression(Relation sum)
    {
        Expression Term(int member)
        {
            var species = new Expression.Variable(Data.Species[member].Column);
            int weight = Math.Abs(sum.Weights[member]);
            return weight == 1 ? species : new Expression.Constant(weight) * species;
        }

        Expression gains = sum.Members.Where(i => sum.Weights[i] > 0).Select(Term).Aggregate((x, y) => x + y);
        return sum.Members.Where(i => sum.Weights[i] < 0).Select(Term).Aggregate(gains, (x, y) => x - y);
    }
}
