using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using Finde.Core.Text;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Checking;

/// <summary>Puts a user's formula before the policy.</summary>
/// <param name="data">With no test series kept apart, since a simulator may go wrong in any row.</param>
internal sealed class FormulaCheck(Observations data, CancellationToken cancellation)
{
    private readonly ConservationTest _test = new(data);

    public (Check Check, Trace Trace) Run(GivenFormula given)
    {
        double[] constants = new ConstantFit(given, data, cancellation).Run();
        Expression written = Signs.Tidy(given.With(constants));
        Expression formula = data.FromFileOrder(written);
        string text = written.Print(data.Symbols);
        (string latex, string sympy) = Typeset.Of(written, data.Symbols);
        Quantity quantity = Quantity.Of(formula, data.Pooled, data);
        Trace trace = Trace.Of(text, data.Pooled, Jet.Of(formula, data.Pooled.Columns).Values);

        var complexity = new Complexity(1 + constants.Length, constants.Length, formula.IsLinear);
        double scale = Scale(formula, quantity);
        if (
            _test.Assess(quantity, scale, KnownDirections.None, comparisons: 1, complexity.Optimism) is not { } measured
        )
        {
            return (
                new(text, Passed: false, Drift: null, "undefined", WhyUntested(quantity))
                {
                    Latex = latex,
                    Sympy = sympy,
                },
                trace
            );
        }

        Ruling ruling = Policy.Judge(Case.Of(measured, complexity, formula.Variables(), data) with { IsGiven = true });
        IEnumerable<string> fitted = given.Constants.Zip(constants, (name, value) =>
            $"{name} = {Expression.Format(value)}"
        );
        string fit = constants.Length > 0 ? $" Fitted: {string.Join(", ", fitted)}." : "";
        double drift = data.Pooled.WithinSeries(quantity.Values) / scale;
        return (
            new(
                text,
                ruling.IsAccepted,
                double.IsFinite(drift) ? drift : null,
                ruling.Objections.FirstOrDefault()?.Rule.Name,
                Reason(ruling, measured) + fit
            )
            {
                Latex = latex,
                Sympy = sympy,
            },
            trace
        );
    }

    private static string WhyUntested(Quantity quantity) =>
        Spans.AllFinite(quantity.Values) && Spans.AllFinite(quantity.NoiseVariance)
            ? "It does not depend on the state."
            : "It, or its slope, is undefined on some rows.";

    private static string Reason(Ruling ruling, Assessment measured) =>
        ruling switch
        {
            { Objections: [var first, ..] } => $"{first.Reason} {first.Rule.Remedy}",
            { IsConstant: true } =>
                $"It is constant to within the noise, which could hide a drift of {Humanize.Percent(measured.Bound)} at most.",
            _ => $"It wobbles by {Humanize.Percent(measured.Refuted)} beyond the noise, and that does not grow.",
        };

    /// <summary>One column has no parts to weigh its change against, so it is weighed against its own size.</summary>
    private double Scale(Expression formula, Quantity quantity)
    {
        double[] spreads =
        [
            .. Sums.Parts(formula)
                .Select(part => Jet.Of(part.Term, data.Pooled.Columns).Values.PopulationStandardDeviation()),
        ];
        double scale = _test.Scale(quantity, spreads.Length > 1 ? Spans.Norm(spreads) : double.PositiveInfinity);
        bool isOneColumn = data.StateIn(formula).Length == 1;
        return isOneColumn ? Math.Max(scale, quantity.Values.RootMeanSquare()) + double.Epsilon : scale;
    }
}
