using Finde.Core.Data;
using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>Writes what was found about bodies as the user sees it.</summary>
internal sealed class BodyVerdict(BodyFindings findings, Measurements data)
{
    private const int MaxUnproven = 3;
    private const int MaxRejected = 8;
    private const int MaxTraces = 12;

    /// <summary>A gradient's typical size shows on this many rows.</summary>
    private const int GradientRows = 40;

    /// <summary>Below this share, the noise is only the rounding of a file's digits.</summary>
    private const double LeastNoise = 1e-6;

    private readonly BodyMotion _motion = findings.Motion;
    private readonly string[] _symbols = ColumnNames.Symbols(data.Columns);

    public StructureLaws Write()
    {
        Formula[] formulas = [.. findings.Laws.Select(ToFormula)];
        BodyCase[] unproven = [.. findings.Refused.Where(BodyPolicy.IsWorthAMention).Take(MaxUnproven)];
        return new(formulas, new BodyReason(findings).Write())
        {
            Known = [.. findings.Laws.Select(law => law.Formula).Where(CanBeReadBack)],
            IsInconclusive = formulas.Length == 0,
            Noise = _motion.NoiseShare > LeastNoise ? _motion.NoiseShare : 0,
            Unproven = [.. unproven.Select(ToRejection)],
            Rejected = [.. findings.Refused.Except(unproven).Take(MaxRejected).Select(ToRejection)],
            Traces =
            [
                .. findings
                    .Laws.Concat(unproven)
                    .Take(MaxTraces)
                    .Select(law => Trace.Of(law.Formula.Print(_symbols), _motion.Table, law.Signal.Values)),
            ],
        };
    }

    /// <summary>A model's formulas are stored as text, and the energy of many pairs is past the parser's limits.</summary>
    private bool CanBeReadBack(Expression formula)
    {
        try
        {
            FormulaParser.Parse(formula.Print(_symbols), _symbols);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private Rejection ToRejection(BodyCase refused)
    {
        (string rule, string reason) = BodyPolicy.Objection(refused)!.Value;
        return new(refused.Formula.Print(_symbols), rule, reason);
    }

    private Formula ToFormula(BodyCase law)
    {
        double travel = Travel(law.Formula);
        IEnumerable<double> heldOut = _motion.Centred(law.Signal.Values).Where((_, row) => BodyMotion.IsHeldOut(row));
        return new Formula(
            law.Formula.Print(_symbols),
            heldOut.RootMeanSquare() / travel,
            Value(law.Signal.Values, travel)
        )
        {
            Exact = BodyPolicy.IsExact(law),
        }.Typeset(law.Formula, _symbols);
    }

    /// <summary>How far it would move if each column travelled on its own.</summary>
    private double Travel(Expression formula)
    {
        double OnRow(double[] state)
        {
            var gradient = new double[state.Length];
            formula.AddGradient(state, 1, gradient);
            return Spans.Norm([.. gradient.Zip(_motion.Travel, (slope, travel) => slope * travel)]);
        }

        int every = _motion.Rows / GradientRows + 1;
        return _motion.States.Where((_, row) => row % every == 0).Select(OnRow).Where(double.IsFinite).RootMeanSquare();
    }

    /// <summary>Its mean to the digits that the rows support, or null if it differs between the series.</summary>
    private double? Value(double[] values, double travel)
    {
        const double MaxSpread = 1.5;
        const double RoundingError = 1e-9;
        const double ShareOfScatter = 0.5;
        double scatter = _motion.Deviation(values) + RoundingError * travel;
        double mean = values.Mean();
        IEnumerable<double> roundings = Enumerable.Range(1, 12).Select(digits => Rounding.ToDigits(mean, digits));
        return values.PopulationStandardDeviation() > MaxSpread * scatter
            ? null
            : roundings.Prepend(0).FirstOrDefault(value => Math.Abs(value - mean) <= ShareOfScatter * scatter, mean);
    }
}
