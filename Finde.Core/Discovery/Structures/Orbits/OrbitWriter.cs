using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Orbits;

/// <summary>Joins the laws of one orbit with what the families of terms have found in it.</summary>
internal sealed class OrbitWriter(Orbit orbit, Findings general)
{
    private const string Proved =
        "The data is one orbit, which proves only short formulas of a familiar kind: an energy and angular momenta. "
        + "This is a lower bound. Record more series, from different starts.";

    private readonly List<Expression> _laws = [];
    private readonly List<(Expression Formula, string Rule, string Reason)> _unproven = [];

    private Observations Data => general.Data;

    /// <param name="objection">Null for a law.</param>
    public void Add(FittedForm fitted, (string Rule, string Reason)? objection)
    {
        Expression formula = Simplifier.Factor([.. fitted.Parts]);
        if (objection is var (rule, reason))
        {
            _unproven.Add((formula, rule, reason));
        }
        else
        {
            _laws.Add(formula);
        }
    }

    /// <returns>Null if the orbit adds nothing to the general findings.</returns>
    public StructureLaws? Write()
    {
        Verdict verdict = new VerdictWriter(general).Write(explains: false);
        KnownDirections found = KnownDirections.Of(general.Laws.Select(law => law.Quantity.Gradient));

        // As many familiar laws are to be preferred, since a fitted one may have the orbit's own values among its numbers.
        bool addsLaw =
            _laws.Count >= Math.Max(1, general.Laws.Length) || _laws.Exists(law => IsNew(found, Gradient(law)));
        bool addsDoubt =
            general.IsOneCurve
            && verdict.Unproven.Length == 0
            && _unproven.Exists(miss => IsNew(found, Gradient(miss.Formula)));
        if (!addsLaw && !addsDoubt)
        {
            return null;
        }

        KnownDirections known = KnownDirections.Of(_laws.Select(Gradient));
        List<int> kept = [];
        foreach ((int index, Law law) in general.Readable.Index())
        {
            if (IsNew(known, law.Quantity.Gradient))
            {
                known = known.With(law.Quantity.Gradient);
                kept.Add(index);
            }
        }

        Expression[] laws = [.. _laws, .. kept.Select(index => general.Known[index])];
        (Expression Formula, string Rule, string Reason)[] unproven =
        [
            .. _unproven.Where(miss => IsNew(found, Gradient(miss.Formula))),
        ];
        Formula[] formulas = [.. _laws.Select(ToFormula), .. kept.Select(index => verdict.Formulas[index])];
        IEnumerable<Expression> traced = laws.Concat(unproven.Select(miss => miss.Formula));
        IEnumerable<Rejection> doubts = general
            .Withdrawn.Where(law => Policy.IsWorthAMention(law.Case))
            .Zip(verdict.Unproven)
            .Where(doubt => IsNew(known, doubt.First.Quantity.Gradient))
            .Select(doubt => doubt.Second);
        return new(formulas, _laws.Count > 0 ? Proved : verdict.Reason)
        {
            Known = laws,
            IsInconclusive = laws.Length == 0,
            Noise = verdict.Noise,
            Unproven =
            [
                .. unproven.Select(miss => new Rejection(Text(miss.Formula), miss.Rule, miss.Reason)),
                .. doubts,
            ],
            Traces = [.. traced.Select(formula => Trace.Of(Text(formula), orbit.Table, orbit.Values(formula)))],
        };
    }

    private bool IsNew(KnownDirections known, double[][] gradient) =>
        Policy.IsNew(known.Independence(gradient), Data.NoiseShare);

    private double[][] Gradient(Expression formula) =>
        Quantity.Of(Data.FromFileOrder(formula), Data.Pooled, Data).Gradient;

    private string Text(Expression formula) => formula.Print(Data.Symbols);

    private Formula ToFormula(Expression law)
    {
        double drift = new ConservationTest(Data).DriftOnTestSeries(
            Quantity.Of(Data.FromFileOrder(law), Data.Test, Data)
        );
        return new Formula(Text(law), drift, Value(orbit.Values(law))) { Exact = true }.Typeset(law, Data.Symbols);
    }

    /// <summary>To the digits on which the rows agree.</summary>
    private static double Value(double[] values)
    {
        const int MaxDigits = 12;
        double mean = values.Mean();
        double margin = values.Max() - values.Min();
        IEnumerable<double> roundings = Enumerable
            .Range(1, MaxDigits)
            .Select(digits => Rounding.ToDigits(mean, digits));
        return roundings
            .Prepend(0)
            .FirstOrDefault(value => Math.Abs(value - mean) <= margin, Rounding.ToDigits(mean, MaxDigits));
    }
}
